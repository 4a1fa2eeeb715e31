package gradient

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/ending"
	"github.com/fsmrun/fsmrun/states/internal/face"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/line"
)

// The events of the inner Newton machine.
const (
	NotDefinite engine.Event = "not_definite"
	Misled      engine.Event = "misled"
	Runaway     engine.Event = "runaway"
)

const (
	stepsPerRound = 100
	firstShift    = 1e-3
	shiftGrowth   = 10
	// Beyond this many variables, a Hessian by differences is too expensive to take when the user did not expect it.
	maxDifferencedVariables = 100
	// minReduction is the fraction of the merit below which the reduction that Newton's step predicts is rounding.
	minReduction = 1e-14
)

// merit is the objective plus a term for the constraints.
type merit interface {
	value(p *problem.Point) float64
	// multiplier returns the slope of the term in constraint k, whose value is c.
	multiplier(k int, c float64) float64
	// addDerivatives adds those of the term at the current point, as if the constraints were linear.
	addDerivatives(gradient []float64, hessian linear.Matrix)
	// reach returns the longest step to consider along the direction.
	reach() float64
}

// Inner is the data of Newton's method on a barrier or penalty function. It moves the point of the method that runs it.
type Inner struct {
	*walk
	merit merit
	face  *face.Face // nil where the merit itself keeps x off the bounds

	weights                   []float64 // of the outputs in the Lagrangian
	gradient                  []float64
	hessian                   linear.Matrix
	factor                    linear.Cholesky
	shift                     float64
	value, predictedReduction float64
	firstValue                float64
	lastStep                  int
	ending                    engine.Event // AtLimit, NotFinite or Runaway; else empty
}

func newInner(w *walk, m merit, bounds *face.Face) *Inner {
	n := w.task.Dimension()
	w.line = line.NewSearch(w.task, m.value)
	return &Inner{walk: w, merit: m, face: bounds, gradient: make([]float64, n), hessian: linear.Zeros(n, n)}
}

// restart readies the machine for one more value of the weight.
func (n *Inner) restart() *Inner {
	n.lastStep = min(n.steps+stepsPerRound, n.maxSteps)
	n.ending = ""
	n.value = n.merit.value(&n.here.Point)
	if n.steps == 0 {
		n.firstValue = n.value
	}
	return n
}

func (n *Inner) end(event engine.Event) engine.Event {
	n.ending = event
	return event
}

// Evaluate finds the merit's gradient and Hessian.
func (n *Inner) Evaluate() engine.Event {
	if n.steps >= n.lastStep {
		return n.end(AtLimit)
	}
	if !n.differentiate() {
		return n.end(NotFinite)
	}
	n.shift = 0
	copy(n.gradient, n.here.Gradient())
	n.merit.addDerivatives(n.gradient, n.hessian)
	if !linear.Finite(n.value) || !linear.AllFinite(n.gradient) || !n.hessian.Finite() {
		return n.end(NotFinite)
	}
	if n.face != nil {
		n.face.Hold(n.here.X, n.gradient)
		n.face.Decouple(n.hessian)
	}
	return OK
}

// differentiate finds the task's gradients, and the Hessian of its Lagrangian for the merit's multipliers.
func (n *Inner) differentiate() bool {
	n.weights = append(n.weights[:0], 1)
	for k, c := range n.here.Constraints {
		n.weights = append(n.weights, n.merit.multiplier(k, c))
	}
	return n.derivatives.First(n.here, len(n.weights)) && n.derivatives.Weighted(n.here, n.weights, n.hessian)
}

// Factor tries the Cholesky factorisation of the shifted Hessian.
func (n *Inner) Factor() engine.Event {
	if n.factor.FactorizeSafely(n.hessian, n.shift) {
		return OK
	}
	return NotDefinite
}

// Shift raises the multiple of the identity that is added to the Hessian.
func (n *Inner) Shift() engine.Event {
	n.shift = max(firstShift, shiftGrowth*n.shift)
	if !linear.Finite(n.shift) {
		return n.end(NotFinite)
	}
	return OK
}

// Direction finds Newton's step, and the reduction that it predicts.
func (n *Inner) Direction() engine.Event {
	floats.ScaleTo(n.direction, -1, n.gradient)
	n.factor.Solve(n.direction, n.direction)
	if n.face != nil {
		n.face.Confine(n.here.X, n.direction)
	}
	n.predictedReduction = -floats.Dot(n.gradient, n.direction)
	if n.predictedReduction <= minReduction*max(1, math.Abs(n.value)) {
		return Stationary
	}
	return Moving
}

// Line returns the search along the direction.
func (n *Inner) Line() *line.Search { return n.line.Along(&n.here.Point, n.direction, n.merit.reach()) }

// Searched passes on how the line search ended. Its reach is finite, so it never finds the merit unbounded.
func (n *Inner) Searched(search *line.Search) engine.Event { return search.Ending() }

// Doubt turns to differences if exact derivatives predicted a reduction that is not there.
func (n *Inner) Doubt() engine.Event {
	if !n.isSettled() && len(n.direction) <= maxDifferencedVariables && n.derivatives.Distrust(n.here) {
		return Misled
	}
	return engine.Done
}

// Step moves to the point that the line search found.
func (n *Inner) Step() engine.Event {
	n.advance()
	n.value = n.merit.value(&n.here.Point)
	if ending.Unbounded(n.task.Space, n.firstValue, n.here.X, n.value) {
		return n.end(Runaway)
	}
	return OK
}

// isSettled reports whether the round ended at a stationary point. A small gain shows that only if the step was short
// because of the curvature, and not because of the shift.
func (n *Inner) isSettled() bool {
	flat := stationaryFraction*max(1, linear.MaxNorm(n.here.Gradient())) + n.here.GradientError
	return n.predictedReduction <= max(n.tolerance, minReduction)*max(1, math.Abs(n.value)) && n.shift*linear.MaxNorm(n.direction) <= flat
}

// Vars returns what watchers see.
func (n *Inner) Vars() engine.Vars {
	return n.vars(engine.Number("merit", n.value), engine.Number("gradient_norm", linear.Norm(n.gradient)), engine.Number("shift", n.shift))
}
