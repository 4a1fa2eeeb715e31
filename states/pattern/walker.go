// Package pattern holds the actions of Correia's three pattern searches: coordinate search, search and poll, and
// Hooke and Jeeves, with the original form of the last.
package pattern

import (
	"fmt"
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
	"github.com/fsmrun/fsmrun/states/internal/ending"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// What a trial point turns out to be, and whether there is a direction left to try.
const (
	Better   engine.Event = "better"
	NoBetter engine.Event = "no_better"
	NoWorse  engine.Event = "no_worse"
	Worse    engine.Event = "worse"
	More     engine.Event = "more"
	NoneLeft engine.Event = "none_left"
)

// walker is what the searches share: a point that moves, a step that shrinks, and the tests that end them.
type walker struct {
	task  *states.Task
	ruler direct.Ruler

	limit                                        int
	moveTolerance, valueTolerance, stepTolerance float64

	at    problem.Point
	trial *problem.Point
	step  float64
	axis  int

	move, change                                   float64 // of the point and of its value
	gridExhausted                                  bool    // no neighbour on the grid is better
	iterations, successes, setbacks, latestSuccess int
}

func newWalker(task *states.Task, settings engine.Settings) walker {
	w := newStepper(task, settings)
	w.moveTolerance = settings.Real("move_tolerance")
	w.valueTolerance = settings.Real("value_tolerance")
	return w
}

// newStepper returns a walker for a search that is ended by its step alone.
func newStepper(task *states.Task, settings engine.Settings) walker {
	step := settings.Real("step")
	return walker{
		task: task, ruler: direct.NewRuler(task, step), step: step,
		limit:         settings.Whole("max_iterations"),
		stepTolerance: settings.Real("step_tolerance"),
		at:            problem.Point{F: math.Inf(1)},
		trial:         &problem.Point{F: math.Inf(1)},
		move:          math.Inf(1), change: math.Inf(1),
	}
}

// Init evaluates the start.
func (w *walker) Init() engine.Event {
	w.at.X = append(w.at.X, w.task.Start...)
	w.task.Evaluate(&w.at)
	return engine.Done
}

// NextAxis turns to the next variable.
func (w *walker) NextAxis() engine.Event {
	if w.axis+1 == w.task.Dimension() {
		return NoneLeft
	}
	w.axis++
	return More
}

// Converged asks whether the last move, the change of value and the step are all small.
func (w *walker) Converged() engine.Event { return engine.Answer(w.gridExhausted || w.isSettled()) }

// Limit asks whether the iterations are used up.
func (w *walker) Limit() engine.Event { return engine.Answer(w.iterations >= w.limit) }

func (w *walker) isSettled() bool {
	return w.move < w.moveTolerance && w.change < w.valueTolerance && w.step < w.stepTolerance
}

func (w *walker) ifBetter() engine.Event {
	if w.trial.F < w.at.F {
		return Better
	}
	return NoBetter
}

func (w *walker) tryAlongAxis(sense float64) {
	w.trial.X = append(w.trial.X[:0], w.at.X...)
	w.trial.X[w.axis] += sense * w.ruler.Stride(w.axis, w.step)
	w.task.Evaluate(w.trial)
}

func (w *walker) measure(newer, older *problem.Point) {
	w.move = scale.RelativeDistance(newer.X, older.X)
	w.change = math.Abs(newer.F - older.F)
}

// Vars returns what watchers see.
func (w *walker) Vars() engine.Vars {
	return engine.Vars{
		w.task.ShowPoint("x", w.at.X), w.task.ShowValue("fx", w.at.F),
		w.task.ShowPoint("trial", w.trial.X), w.task.ShowValue("trial_f", w.trial.F),
		engine.Number("step", w.step), engine.Count("axis", w.axis+1), engine.Count("iteration", w.iterations),
		engine.Number("move", w.move), engine.Number("change", w.change), engine.Count("iteration_limit", w.limit),
	}
}

// Outcome returns how the search stands.
func (w *walker) Outcome() states.Outcome {
	status, message := w.reason()
	return states.Outcome{
		Status: status, Message: message, Iterations: w.iterations, X: w.at.X, F: w.at.F,
		Details: engine.Vars{
			engine.Number("step", w.step), engine.Number("move", w.move), engine.Number("change", w.change),
			engine.Count("successes", w.successes), engine.Count("unsuccessful", w.setbacks),
			engine.Count("last_success", w.latestSuccess),
		},
	}
}

func (w *walker) reason() (states.Status, string) {
	switch {
	case w.gridExhausted:
		return states.Converged, "no neighbour on the grid is better"
	case w.isSettled():
		return states.Converged, fmt.Sprintf("the step fell below %g and the point settled", w.stepTolerance)
	}
	status, message := ending.AtLimit(w.limit)
	if w.step < w.stepTolerance && w.latestSuccess < w.iterations {
		message += fmt.Sprintf("; nothing better was found after iteration %d, down to a step of %.1g", w.latestSuccess, w.step)
	}
	return status, message
}
