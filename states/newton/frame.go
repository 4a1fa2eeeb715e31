// Package newton holds the methods of Cardoso (1999): Newton's method, the quasi-Newton methods, and the five
// multiplier methods for equality constraints. All share one frame: a safeguarded direction, a backtracking search
// and a stopping rule.
package newton

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/derivative"
	"github.com/fsmrun/fsmrun/states/internal/ending"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// The events of the frame.
const (
	OK         engine.Event = "ok"
	NotFinite  engine.Event = "not_finite"
	Solved     engine.Event = "solved"
	Singular   engine.Event = "singular"
	Orthogonal engine.Event = "orthogonal"
	Uphill     engine.Event = "uphill"
	Downhill   engine.Event = "downhill"
	Accepted   engine.Event = "accepted"
	Rejected   engine.Event = "rejected"
	LongEnough engine.Event = "long_enough"
	TooShort   engine.Event = "too_short"
	Met        engine.Event = "met"
	AtLimit    engine.Event = "at_limit"
	NotMet     engine.Event = "not_met"
	Updated    engine.Event = "updated"
	Skipped    engine.Event = "skipped"
)

// rules are the settings that every method of the frame has.
type rules struct {
	maxIterations                                    int
	stepTolerance, valueTolerance, gradientTolerance float64
	decrease, shrink, stepFloor                      float64
	minPivot, minCosine                              float64
}

// frame is one iteration on a merit function, which is the objective itself where there are no constraints.
type frame struct {
	rules
	task        *states.Task
	derivatives *derivative.Source

	here, next *derivative.Iterate
	last       *derivative.Iterate // whichever of the two is the latest iterate
	iterations int

	merit, nextMerit       float64
	gradient, nextGradient []float64 // of the merit, as the method sees it
	direction              []float64
	alpha                  float64
	forced                 bool // the step is taken untried

	system linear.Matrix
	lu     linear.LU

	stepLength, meritChange, gradientNorm float64 // the stopping tests, as last made
	status                                states.Status
	message                               string
}

func newFrame(task *states.Task, settings engine.Settings) frame {
	n := task.Dimension()
	source := derivative.New(task, settings.Real("difference_step"))
	here := source.NewIterate()
	return frame{
		rules: rules{
			maxIterations: settings.Whole("max_iterations"), stepTolerance: settings.Real("step_tolerance"),
			valueTolerance: settings.Real("value_tolerance"), gradientTolerance: settings.Real("gradient_tolerance"),
			decrease: settings.Real("decrease"), shrink: settings.Real("shrink"), stepFloor: settings.Real("step_floor"),
			minPivot: settings.Real("pivot_tolerance"), minCosine: settings.Real("angle_tolerance"),
		},
		task: task, derivatives: source, here: here, next: source.NewIterate(), last: here,
		gradient: make([]float64, n), nextGradient: make([]float64, n), direction: make([]float64, n),
		system: linear.Zeros(n, n),
	}
}

// solve finds the direction from the system's matrix.
func (f *frame) solve() engine.Event {
	floats.ScaleTo(f.direction, -1, f.gradient)
	if f.lu.Solve(f.system, f.direction, f.minPivot) {
		return Solved
	}
	return Singular
}

// Slope says how the direction lies to the gradient.
func (f *frame) Slope() engine.Event {
	switch slope := f.slope(); {
	case !(math.Abs(slope) > f.minCosine*linear.Norm(f.gradient)*linear.Norm(f.direction)):
		return Orthogonal
	case slope > 0:
		return Uphill
	default:
		return Downhill
	}
}

func (f *frame) slope() float64 { return floats.Dot(f.gradient, f.direction) }

// Steepest takes the direction of steepest descent.
func (f *frame) Steepest() engine.Event {
	floats.ScaleTo(f.direction, -1, f.gradient)
	return engine.Done
}

// Reverse turns the direction round.
func (f *frame) Reverse() engine.Event {
	floats.Scale(-1, f.direction)
	return engine.Done
}

// Search begins the backtracking at the full step.
func (f *frame) Search() engine.Event {
	f.alpha = 1
	f.forced = false
	if !linear.Finite(f.slope()) {
		return f.diverge("the slope along the direction overflowed")
	}
	return OK
}

// Force takes the full step, whatever it does to the merit.
func (f *frame) Force() engine.Event {
	f.alpha = 1
	f.forced = true
	return engine.Done
}

// Accept makes the new point the current one.
func (f *frame) Accept() engine.Event {
	f.here, f.next = f.next, f.here
	f.gradient, f.nextGradient = f.nextGradient, f.gradient
	f.merit = f.nextMerit
	return engine.Done
}

func (f *frame) evaluateNext() {
	floats.AddScaledTo(f.next.X, f.here.X, f.alpha, f.direction)
	f.task.Evaluate(&f.next.Point)
}

func (f *frame) trialLength() float64 { return f.alpha * linear.Norm(f.direction) }

// hasSettled makes the stopping tests on the step. Differences cannot steer once the gradient is within their
// error, so the step need not be short then.
func (f *frame) hasSettled() bool {
	f.stepLength = floats.Distance(f.next.X, f.here.X, 2)
	f.gradientNorm = linear.Norm(f.nextGradient)
	f.meritChange = math.Abs(f.nextMerit - f.merit)
	atRest := f.stepLength <= f.stepTolerance && f.meritChange <= f.valueTolerance
	return atRest && f.gradientNorm <= f.gradientTolerance+f.next.GradientError || f.gradientNorm < f.next.GradientError
}

func (f *frame) stop(event engine.Event, status states.Status, message string) engine.Event {
	f.status = status
	f.message = message
	return event
}

func (f *frame) diverge(why string) engine.Event {
	return f.stop(NotFinite, states.Failed, "diverged: "+why)
}

func (f *frame) divergeAtStart() engine.Event {
	return f.diverge("the start has no finite value or no finite derivatives")
}

func (f *frame) divergeAtStep() engine.Event {
	return f.diverge("the step led to a point with no finite value or no finite derivatives")
}

func (f *frame) converge() engine.Event {
	return f.stop(Met, states.Converged, fmt.Sprintf("the point is stationary: the gradient fell to %.3g", f.gradientNorm))
}

func (f *frame) reachLimit() engine.Event {
	f.status, f.message = ending.AtLimit(f.maxIterations)
	return AtLimit
}

// Vars returns what watchers see.
func (f *frame) Vars() engine.Vars {
	return engine.Vars{
		f.task.ShowPoint("x", f.here.X), f.task.ShowValue("fx", f.here.F), f.task.ShowPoint("trial", f.next.X),
		engine.List("direction", f.task.ShowDirections("", [][]float64{f.direction}).Table[0]),
		engine.Number("alpha", f.alpha), engine.Number("gradient_norm", linear.Norm(f.gradient)),
		engine.Count("iteration", f.iterations),
	}
}

// Outcome returns how the search stands.
func (f *frame) Outcome() states.Outcome {
	outcome := states.Outcome{Status: f.status, Message: f.message, Iterations: f.iterations, Details: f.derivatives.Details()}
	if !f.last.Failed() {
		outcome.X = f.last.X
		outcome.F = f.last.F
	}
	if f.iterations > 0 {
		outcome.Details = append(outcome.Details, engine.Number("gradient_norm", f.gradientNorm),
			engine.Number("step_length", f.stepLength), engine.Number("value_change", f.meritChange))
	}
	return outcome
}
