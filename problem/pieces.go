package problem

import (
	"context"
	"errors"
	"fmt"

	"github.com/fsmrun/fsmrun/problem/internal/expr"
	"github.com/fsmrun/fsmrun/problem/internal/outputs"
)

// Pieces is a Go function that computes several smooth values at once, such as the residuals of a fit, and the
// expressions that make the objective and the constraints of them. The default machine models each value by itself
// and keeps the expressions exact, which takes far fewer evaluations than minimising their result as a black box.
type Pieces struct {
	Count int
	// Evaluate fills in the Count values at x. Errors and concurrency are as for a [Func].
	Evaluate func(x, r []float64) error
	// The expressions are written as in a problem file. They know the values as the list r, and the variables by name.
	// An example is "max(abs(r[i]) for i in 1..len(r))".
	Objective string
	SubjectTo []string
}

// WithPieces returns a copy of the problem whose outputs come from the pieces, in place of any functions that it has.
func (p *Problem) WithPieces(pieces Pieces) (*Problem, error) {
	switch {
	case pieces.Evaluate == nil:
		return nil, errors.New("the pieces have no Evaluate function")
	case pieces.Count < 1 || pieces.Count > outputs.MaxNumbers:
		return nil, fmt.Errorf("the number of pieces must be from 1 to %d, not %d", outputs.MaxNumbers, pieces.Count)
	}
	space, _, err := p.Space()
	if err != nil {
		return nil, err
	}
	s := &statement{objective: &formula{passage: passage{text: pieces.Objective}}}
	for _, text := range pieces.SubjectTo {
		s.constraints = append(s.constraints, &formula{passage: passage{text: text}})
	}
	list := outputs.Output{Name: "r", Count: pieces.Count, IsList: true}
	model := expr.NewModel(space.Names)
	if err := errors.Join(model.AddInputs(list.Name, list.Count), s.parse()); err != nil {
		return nil, err
	}
	var compiled Problem
	if err := s.compile(&compiled, model); err != nil {
		return nil, err
	}
	measure := func(_ context.Context, x, r []float64) error { return pieces.Evaluate(x, r) }
	return p.WithBlackBox(compiled.BlackBox.WithSplit(s.split(&Program{Outputs: list.Names()}, measure))), nil
}
