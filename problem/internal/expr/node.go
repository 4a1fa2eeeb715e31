package expr

import (
	"slices"
	"strconv"
	"strings"
)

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
	root    *node
	family  []*loop // of a relation, outermost first
	defines token   // of a definition
}

// Use is a name that a tree takes from outside.
type Use struct {
	Name    string
	Offset  int
	Indexed bool
	Index   int // the first index where it is written as a number, else 0
}

// Uses lists the names in the tree that are not functions or loop indices, with repeats.
func (t *Tree) Uses() (uses []Use) {
	var visit func(n *node, indices []string)
	enter := func(l *loop, indices []string) []string {
		visit(l.from, indices)
		visit(l.to, indices)
		return append(indices, l.index)
	}
	visit = func(n *node, indices []string) {
		switch {
		case n.kind == reduceNode:
			indices = enter(n.loop, indices)
		case slices.Contains(indices, n.text):
		case n.kind == nameNode:
			uses = append(uses, Use{Name: n.text, Offset: n.offset})
		case n.kind == indexNode:
			uses = append(uses, Use{n.text, n.offset, true, int(min(n.args[0].value, MaxOperations))})
		}
		for _, arg := range n.args {
			visit(arg, indices)
		}
	}
	var indices []string
	for _, l := range t.family {
		indices = enter(l, indices)
	}
	visit(t.root, indices)
	return uses
}

// String prints a tree that is not yet bound, with every grouping in brackets.
func (t *Tree) String() string {
	text := t.root.String()
	if t.defines.text != "" {
		text = t.defines.text + " = " + text
	}
	for _, l := range t.family {
		text += l.String()
	}
	return text
}

func (l *loop) String() string {
	return " for " + l.index + " in " + l.from.String() + ".." + l.to.String()
}

func (n *node) String() string {
	args := make([]string, len(n.args))
	for i, arg := range n.args {
		if args[i] = arg.String(); i > 0 && (n.kind == chainNode || n.kind == compareNode) {
			args[i] = operatorSymbols[arg.join] + " " + args[i]
		}
	}
	switch {
	case n.kind == numberNode:
		return strconv.FormatFloat(n.value, 'g', -1, 64)
	case n.kind == indexNode:
		return n.text + "[" + strings.Join(args, "][") + "]"
	case n.kind == chainNode || n.kind == compareNode:
		return "(" + strings.Join(args, " ") + ")"
	case n.kind == logicNode:
		return "(" + strings.Join(args, " "+n.text+" ") + ")"
	case n.kind == reduceNode:
		return n.text + "(" + args[0] + n.loop.String() + ")"
	case n.kind == callNode && (n.text == "-" || n.text == "not"):
		return "(" + n.text + " " + args[0] + ")"
	case n.kind == callNode || n.kind == ifNode:
		return n.text + "(" + strings.Join(args, ", ") + ")"
	}
	return n.text
}
