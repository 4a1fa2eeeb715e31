// Package autodiff describes a problem's formula to a solver, as the list of operations that it does at one point.
// A solver reads exact derivatives from that list, and sees where the formula has squares and kinks.
package autodiff

// Place is the index of an operation on a [Tape]. Place 0 stands for any operand that is constant or missing.
type Place int32

// Kind says what an operation does.
type Kind uint8

// The kinds of operation.
const (
	Leaf     Kind = iota // a variable, a measured input or a constant
	Affine               // DA·A + DB·B + a constant
	Product              // A·B
	Quotient             // A/B
	Square               // A²
	Smooth               // any other function that has derivatives
	Abs                  // |A|
	Max                  // of A and B, neither of which is at place 0
	Min                  // likewise
	Step                 // constant between jumps, as floor(A) or A < B is
	Branch               // A, which an if has chosen by the condition B
)

// Operation is one step of a formula. Its operands stand earlier on the tape.
type Operation struct {
	Kind  Kind
	A, B  Place
	Value float64
	// The first and second derivatives by the operands. At a kink they are those of one side. They need not be finite.
	DA, DB, DAA, DAB, DBB float64
}

// Tape is one evaluation of a formula, written out. The zero value is ready for a [Recorder].
type Tape struct {
	Operations []Operation
	Variables  []Place // the leaves of the variables that may move
	Inputs     []Place // the leaves of the raw outputs of the measurement
	Outputs    []Place // the objective, then the inequalities and the equalities
}

// Recorder overwrites a tape with the formula at the point x, where the measurement gave the raw outputs.
// It may be called from several goroutines at once.
type Recorder func(x, raw []float64, tape *Tape)

// Reset empties the tape, and puts on it the leaves of the variables and the inputs.
func (t *Tape) Reset(x, raw []float64) {
	t.Operations = append(t.Operations[:0], Operation{})
	t.Variables = t.pushLeaves(t.Variables[:0], x)
	t.Inputs = t.pushLeaves(t.Inputs[:0], raw)
	t.Outputs = t.Outputs[:0]
}

func (t *Tape) pushLeaves(places []Place, values []float64) []Place {
	for _, value := range values {
		places = append(places, t.Push(Operation{Value: value}))
	}
	return places
}

// Push adds an operation, and returns its place.
func (t *Tape) Push(op Operation) Place {
	t.Operations = append(t.Operations, op)
	return Place(len(t.Operations) - 1)
}
