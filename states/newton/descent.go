package newton

import (
	"fmt"
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/ending"
	"github.com/fsmrun/fsmrun/states/internal/face"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// The events of the methods without constraints.
const (
	Runaway engine.Event = "runaway"
	Flat    engine.Event = "flat"
	Misled  engine.Event = "misled"
	Stuck   engine.Event = "stuck"
)

// boundMargin allows for the rounding of a step that ends on a bound.
const boundMargin = 1e-13

// descent is the frame on the objective itself, kept inside the bounds.
type descent struct {
	frame
	face       face.Face
	firstValue float64
	steepest   bool // the direction is the steepest one
}

func newDescent(task *states.Task, settings engine.Settings) descent {
	return descent{frame: newFrame(task, settings), face: face.New(task.Space, boundMargin)}
}

// Start evaluates the start and its gradient.
func (d *descent) Start() engine.Event {
	d.task.Evaluate(&d.here.Point)
	if !d.derivatives.First(d.here, 1) {
		return d.divergeAtStart()
	}
	d.firstValue = d.here.F
	d.merit = d.here.F
	copy(d.gradient, d.here.Gradient())
	d.face.Hold(d.here.X, d.gradient)
	return OK
}

// Steepest takes the direction of steepest descent.
func (d *descent) Steepest() engine.Event {
	d.steepest = true
	return d.frame.Steepest()
}

// Search begins the backtracking at the full step.
func (d *descent) Search() engine.Event {
	d.face.Confine(d.here.X, d.direction)
	return d.frame.Search()
}

// Try makes Armijo's test, on the step as the bounds have cut it.
func (d *descent) Try() engine.Event {
	d.evaluateNext()
	promised := 0.0
	for i, slope := range d.gradient {
		promised += slope * (d.next.X[i] - d.here.X[i])
	}
	// Rounding lets an equal value pass the test, which is progress only as the last step of all.
	if d.next.F <= d.here.F+d.decrease*min(promised, 0) && (d.next.F < d.here.F || d.isFlat(d.gradientTolerance)) {
		return Accepted
	}
	return Rejected
}

func (d *descent) isFlat(tolerance float64) bool {
	return linear.Norm(d.gradient) <= tolerance+d.here.GradientError
}

// Shrink shortens the step. It does not skip the one that just reaches a bound, or x could creep up to it for ever.
func (d *descent) Shrink() engine.Event {
	shorter := d.alpha * d.shrink
	if hit := d.face.FirstHit(d.here.X, d.direction); hit < d.alpha {
		shorter = max(shorter, hit)
	}
	d.alpha = shorter
	length := d.trialLength()
	if length < d.stepFloor || length <= d.stepTolerance && d.isFlat(d.gradientTolerance) {
		return TooShort
	}
	return LongEnough
}

// Diagnose says why the search found nothing lower. A large value hides a slope that is small beside it.
func (d *descent) Diagnose() engine.Event {
	d.gradientNorm = linear.Norm(d.gradient)
	switch {
	case !d.steepest && !d.isFlat(d.gradientTolerance):
		return Misled
	case d.isFlat(d.gradientTolerance * max(1, math.Abs(d.here.F)/max(1, linear.MaxNorm(d.here.X)))):
		d.converge()
		return Flat
	}
	return d.stop(Stuck, states.Stalled,
		fmt.Sprintf("no step improves on x, though the gradient is %.3g: %s", d.gradientNorm, d.derivatives.WhyStuck()))
}

// Step finds the gradient at the new point.
func (d *descent) Step() engine.Event {
	if d.forced {
		d.evaluateNext()
	}
	if !d.derivatives.First(d.next, 1) {
		return d.divergeAtStep()
	}
	d.iterations++
	d.last = d.next
	d.nextMerit = d.next.F
	d.steepest = false
	copy(d.nextGradient, d.next.Gradient())
	d.face.Hold(d.next.X, d.nextGradient)
	return OK
}

// Test applies the stopping rule.
func (d *descent) Test() engine.Event {
	switch {
	case d.hasSettled():
		return d.converge()
	case ending.Unbounded(d.task.Space, d.firstValue, d.next.X, d.next.F):
		return d.stop(Runaway, states.Unbounded, "the objective keeps improving without limit")
	case d.iterations >= d.maxIterations:
		return d.reachLimit()
	}
	return NotMet
}
