package expr

type nodeKind uint8

const (
	numberNode  nodeKind = iota
	nameNode             // binding makes it a number or a slot
	slotNode             // one cell of the memory
	indexNode            // text[args[0]][args[1]]…
	callNode             // text(args…); a leading minus, ^ and not are calls too
	chainNode            // args joined from the left by + and -, or by * and /
	compareNode          // args joined by comparisons
	logicNode            // args joined by text, which is "and" or "or"
	ifNode               // if(args[0], args[1], args[2])
	reduceNode           // text(args[0] for loop)
)

// degree says how a node depends on the variables. A constant one may still depend on loop indices.
type degree uint8

const (
	constant degree = iota
	linear
	nonlinear
)

// eval computes a node from the memory.
type eval func(memory []float64) float64

// node is a part of an expression. A long sum is one node, so a tree is only as deep as its brackets.
type node struct {
	kind   nodeKind
	join   operator // what joins it to the argument before it, in a chain or a comparison
	degree degree
	loops  bool // whether it holds a reduction
	offset int
	text   string
	value  float64
	args   []*node
	loop   *loop

	start, end int // of the text of one side of a comparison

	// Binding sets the rest, and degree and loops.
	slot  int
	size  int // operations, counting the body of each reduction once
	array *array
	eval  eval
}

// loop is "for index in from..to".
type loop struct {
	index    string
	from, to *node
	slot     int
}

// Tree is a parsed expression, relation or definition. It can be given to one [Model], once.
type Tree struct {
	text    string
	root    *node
	family  []*loop // of a relation, outermost first
	defines token   // of a definition
}
