// Package gradient holds the four methods compared by Petry, Lambiase and de Oliveira: the projected and the reduced
// gradient for linear constraints, and Newton's method on a barrier or a penalty.
package gradient

import (
	"fmt"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/derivative"
	"github.com/fsmrun/fsmrun/states/internal/ending"
	"github.com/fsmrun/fsmrun/states/line"
)

// The events that the methods share.
const (
	OK         engine.Event = "ok"
	Feasible   engine.Event = "feasible"
	Infeasible engine.Event = "infeasible"
	NotFinite  engine.Event = "not_finite"
	AtLimit    engine.Event = "at_limit"
	Moving     engine.Event = "moving"
	Stationary engine.Event = "stationary"
)

// stationaryFraction is how small, beside the gradient, the part of it that could still be followed must be at a solution.
const stationaryFraction = 1e-5

// walk is what all four methods have: a point that moves by line searches.
type walk struct {
	task        *states.Task
	derivatives *derivative.Source
	line        *line.Search
	tolerance   float64
	maxSteps    int

	here      *derivative.Iterate
	direction []float64
	steps     int

	status  states.Status
	message string
}

func newWalk(task *states.Task, settings engine.Settings) walk {
	source := derivative.New(task, settings.Real("difference_step"))
	return walk{
		task: task, derivatives: source, tolerance: settings.Real("tolerance"), maxSteps: settings.Whole("max_iterations"),
		here: source.NewIterate(), direction: make([]float64, task.Dimension()),
	}
}

// begin evaluates the start with all its gradients.
func (w *walk) begin() engine.Event {
	w.task.Evaluate(&w.here.Point)
	if !w.derivatives.First(w.here, w.derivatives.Outputs()) {
		return w.diverge()
	}
	if w.here.Violation > max(w.tolerance, w.task.Tolerance) {
		return w.refuseStart(fmt.Sprintf("the start violates a constraint by %.3g", w.here.Violation))
	}
	return Feasible
}

// advance moves to the point that the line search found.
func (w *walk) advance() {
	w.here.Set(&w.line.Best)
	w.steps++
}

func (w *walk) stop(event engine.Event, status states.Status, message string) engine.Event {
	w.status = status
	w.message = message
	return event
}

func (w *walk) refuseStart(why string) engine.Event {
	return w.stop(Infeasible, states.Infeasible, "infeasible_start: "+why+" (newton-penalty can start anywhere)")
}

func (w *walk) diverge() engine.Event {
	return w.stop(NotFinite, states.Failed, "diverged: the point has no finite value or no finite derivatives")
}

func (w *walk) reachLimit() engine.Event {
	w.status, w.message = ending.AtLimit(w.maxSteps)
	return AtLimit
}

func (w *walk) stopUnbounded() engine.Event {
	return w.stop(line.Unbounded, states.Unbounded, "the objective keeps improving as far as the search can go")
}

func (w *walk) stall(event engine.Event) engine.Event {
	return w.stop(event, states.Stalled, "no step improves on x, though it is not stationary: "+w.derivatives.WhyStuck())
}

func (w *walk) vars(more ...engine.Var) engine.Vars {
	return append(engine.Vars{
		w.task.ShowPoint("x", w.here.X), w.task.ShowValue("fx", w.here.F),
		engine.List("direction", w.task.ShowDirections("", [][]float64{w.direction}).Table[0]),
		engine.Count("iteration", w.steps),
	}, more...)
}

func (w *walk) outcome(more ...engine.Var) states.Outcome {
	outcome := states.Outcome{Status: w.status, Message: w.message, Iterations: w.steps, Details: w.derivatives.Details()}
	if !w.here.Failed() {
		last := w.task.ShowIterate("last", w.here.X, w.here.F, engine.Number("violation", w.here.Violation))
		outcome.X = w.here.X
		outcome.F = w.here.F
		outcome.Details = append(append(engine.Vars{last}, outcome.Details...), more...)
	}
	return outcome
}
