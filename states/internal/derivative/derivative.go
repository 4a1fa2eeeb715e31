// Package derivative gives a search the derivatives of its task: exact where the task has them, else by finite
// differences, whose points are evaluated through the task, in batches and inside the bounds.
//
// Outputs are numbered as in a black box: 0 is the objective, and the constraints follow.
package derivative

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const roundoff = 0x1p-52

// Source works out the derivatives of one task.
type Source struct {
	task  *states.Task
	exact problem.Derivatives
	step  float64
	noise float64 // the relative error of a value, for which that step is the best

	hessian linear.Matrix // of one output
	entries []float64     // its memory, as the problem's own Hessian writes it
	batch   []*problem.Point
	wider   stencil

	usedExact, usedDifferences bool
	gradients, hessians        int
}

// Iterate is a point with its derivatives.
type Iterate struct {
	problem.Point
	// Jacobian has the gradient of each output as a row.
	Jacobian linear.Matrix
	// GradientError estimates the length of the error in the objective's gradient. It is 0 for an exact one.
	GradientError float64

	known   int // outputs whose gradients are those at knownAt
	knownAt problem.Point
	stencil stencil
	sampled bool // the stencil is around this point
}

// Gradient returns the objective's gradient.
func (s *Iterate) Gradient() []float64 { return s.Jacobian[0] }

// New returns the source of a task's derivatives. step is that of a difference, relative to the variable's size.
func New(task *states.Task, step float64) *Source {
	s := &Source{task: task, step: step, noise: max(step*step*step, roundoff)}
	if task.Derivatives != nil {
		s.exact = *task.Derivatives
	}
	return s
}

// Outputs returns the number of outputs.
func (s *Source) Outputs() int { return 1 + s.task.Inequalities + s.task.Equalities }

// NewIterate returns an iterate at the task's start, not yet evaluated.
func (s *Source) NewIterate() *Iterate {
	iterate := &Iterate{Jacobian: linear.Zeros(s.Outputs(), s.task.Dimension())}
	iterate.X = append(iterate.X, s.task.Start...)
	iterate.Fail()
	return iterate
}

// First finds the gradients of the first so many outputs at an evaluated iterate, unless it has them already.
// It reports whether all are finite.
func (s *Source) First(iterate *Iterate, outputs int) bool {
	if iterate.Failed() {
		return false
	}
	if outputs <= iterate.known && iterate.F == iterate.knownAt.F && slices.Equal(iterate.X, iterate.knownAt.X) {
		return true
	}
	s.gradients++
	iterate.known = 0
	iterate.sampled = false
	iterate.GradientError = 0
	for output := range outputs {
		gradient := iterate.Jacobian[output]
		if call(s.exact.Gradient, output, iterate.X, gradient) {
			s.usedExact = true
		} else if !s.gradientFromValues(iterate, output, gradient) {
			return false
		}
	}
	iterate.known = outputs
	iterate.knownAt.Set(&iterate.Point)
	return true
}

// Distrust makes the source take differences from now on, at the iterate too. They see both sides of a kink, where an
// exact derivative sees one. It reports whether that changes anything.
func (s *Source) Distrust(iterate *Iterate) bool {
	hadExact := s.exact.Gradient != nil || s.exact.Hessian != nil
	s.exact.Gradient = nil
	s.exact.Hessian = nil
	iterate.known = 0
	return hadExact
}

// call reports whether there is an exact derivative at x, and whether it is finite.
func call(exact func(output int, x, into []float64) error, output int, x, into []float64) bool {
	return exact != nil && exact(output, x, into) == nil && linear.AllFinite(into)
}

// size is the scale on which variable i is measured.
func (s *Source) size(i int, value float64) float64 {
	return scale.Size(value, min(1, s.task.Upper[i]-s.task.Lower[i]))
}

func (s *Source) allows(i int, value float64) bool {
	return linear.Finite(value) && value >= s.task.Lower[i] && value <= s.task.Upper[i]
}

// Details says which kind of derivatives was used, and at how many points.
func (s *Source) Details() engine.Vars {
	kind := "exact"
	if s.usedDifferences && s.usedExact {
		kind = "mixed"
	} else if s.usedDifferences || s.exact.Gradient == nil {
		kind = "differences"
	}
	return engine.Vars{
		engine.Text("derivatives", kind), engine.Count("gradients", s.gradients), engine.Count("hessians", s.hessians),
	}
}

// WhyStuck returns the likely reasons why a search finds nothing lower along a direction of descent.
func (s *Source) WhyStuck() string {
	const always = "the function may have a kink or fail nearby"
	if s.usedDifferences {
		return always + "; if its values are noisy or rounded, raise difference_step"
	}
	return always
}
