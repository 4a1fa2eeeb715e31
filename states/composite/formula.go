package composite

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/autodiff"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/expansion"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

// formula is the known part of a problem, which turns a point and its inputs into the objective and the constraints.
type formula struct {
	record       autodiff.Recorder
	inputs       func(*problem.Point) []float64 // the numbers that were measured at a point
	isExact      bool                           // there are none
	inequalities int
}

func formulaOf(task *states.Task) formula {
	if task.Formula != nil {
		raw := func(p *problem.Point) []float64 { return p.Raw }
		return formula{task.Formula, raw, len(task.Outputs()) == 0, task.Inequalities}
	}
	return plainFormula(task)
}

// plainFormula is all that is known of a problem in Go: its outputs are measured, and the objective of a system of
// equations is the sum of their squares.
func plainFormula(task *states.Task) formula {
	constraints := task.Inequalities + task.Equalities
	inputs := func(p *problem.Point) []float64 {
		if task.Residuals > 0 {
			return slices.Concat(p.Constraints, p.Residuals)
		}
		return append(slices.Clone(p.Constraints), p.F)
	}
	record := func(x, raw []float64, tape *autodiff.Tape) {
		tape.Reset(x, raw)
		objective := tape.Inputs[constraints]
		if task.Residuals > 0 {
			objective = pushSumOfSquares(tape, tape.Inputs[constraints:])
		}
		tape.Outputs = append(append(tape.Outputs, objective), tape.Inputs[:constraints]...)
	}
	return formula{record, inputs, false, task.Inequalities}
}

func pushSumOfSquares(tape *autodiff.Tape, residuals []autodiff.Place) (sum autodiff.Place) {
	for _, place := range residuals {
		r := tape.Operations[place].Value
		square := tape.Push(autodiff.Operation{Kind: autodiff.Square, A: place, Value: r * r, DA: 2 * r, DAA: 2})
		sum = tape.Push(autodiff.Operation{Kind: autodiff.Affine, A: square, B: sum, Value: tape.Operations[sum].Value + r*r, DA: 1, DB: 1})
	}
	return sum
}

// agrees reports whether an expansion has the point's value. It does not if a caller has changed what is evaluated.
func (f *formula) agrees(e *expansion.Expansion, p *problem.Point) bool {
	return math.Abs(e.Value(0)-p.F) <= 1e-9*math.Abs(p.F)
}

// sampleOf returns a point as the models of the inputs see it.
func (f *formula) sampleOf(p *problem.Point) *problem.Point {
	return &problem.Point{X: p.X, F: p.F, Residuals: f.inputs(p)}
}

// newSet returns the models of the inputs around a point, with no other point yet.
func (f *formula) newSet(centre *problem.Point, frame merit.Frame) *surrogate.Set {
	sample := f.sampleOf(centre)
	return surrogate.New(sample, frame, surrogate.Options{Residuals: len(sample.Residuals)})
}

// expand writes the formula at a point with those inputs into e.
func (f *formula) expand(e *expansion.Expansion, x, inputs []float64) {
	f.record(x, inputs, &e.Tape)
	e.Analyse(f.inequalities)
}
