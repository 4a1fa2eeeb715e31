package pattern

import (
	"fmt"
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/ending"
)

// Textbook is the data of Hooke and Jeeves's own method. It explores around the end of a pattern move before it
// judges that move, and halves the step only when exploring around the base point fails.
type Textbook struct {
	walker
	base         problem.Point // the best point so far
	afterPattern bool
	lastChange   int // the last iteration that moved the base point, went back to it or halved the step
}

// NewTextbook returns a search that has evaluated nothing yet.
func NewTextbook(task *states.Task, settings engine.Settings) *Textbook {
	return &Textbook{walker: newStepper(task, settings), base: problem.Point{F: math.Inf(1)}}
}

// Init evaluates the start.
func (h *Textbook) Init() engine.Event {
	h.walker.Init()
	h.base.Set(&h.at)
	return engine.Done
}

// Begin starts an exploration at the first axis.
func (h *Textbook) Begin() engine.Event {
	h.iterations++
	h.axis = 0
	return engine.Done
}

// TryPlus tries one step forwards along the axis.
func (h *Textbook) TryPlus() engine.Event {
	h.tryAlongAxis(1)
	return h.ifBetter()
}

// TryMinus tries one step backwards along the axis.
func (h *Textbook) TryMinus() engine.Event {
	h.tryAlongAxis(-1)
	return h.ifBetter()
}

// Move moves to the trial point.
func (h *Textbook) Move() engine.Event {
	h.at.Set(h.trial)
	return engine.Done
}

// BeatsBase asks whether the exploration ended below the base point. Following Bell and Pike (1966), it must also
// end half a step from it: anything less is rounding, on which the pattern moves could creep for ever.
func (h *Textbook) BeatsBase() engine.Event {
	for axis, v := range h.at.X {
		if !h.afterPattern || math.Abs(v-h.base.X[axis]) > h.ruler.Stride(axis, h.step)/2 {
			return engine.Answer(h.at.F < h.base.F)
		}
	}
	return engine.No
}

// Pattern makes the point the base point, and goes as far again from the previous one.
func (h *Textbook) Pattern() engine.Event {
	for axis, v := range h.at.X {
		h.trial.X[axis] = v + (v - h.base.X[axis])
	}
	h.measure(&h.at, &h.base)
	h.base.Set(&h.at)
	h.task.Evaluate(h.trial)
	h.at.Set(h.trial)
	h.afterPattern = true
	h.lastChange = h.iterations
	return engine.Done
}

// AfterPattern asks whether the exploration began at the end of a pattern move.
func (h *Textbook) AfterPattern() engine.Event { return engine.Answer(h.afterPattern) }

// Retreat gives up the pattern, and goes back to the base point.
func (h *Textbook) Retreat() engine.Event {
	h.at.Set(&h.base)
	h.afterPattern = false
	h.lastChange = h.iterations
	return engine.Done
}

// Converged asks whether the step at which exploring failed is small, or as small as the grid.
func (h *Textbook) Converged() engine.Event {
	return engine.Answer(h.step < h.stepTolerance || h.ruler.IsFinest(h.step))
}

// Halve shortens the step.
func (h *Textbook) Halve() engine.Event {
	h.step /= 2
	h.lastChange = h.iterations
	return engine.Done
}

// Vars returns what watchers see.
func (h *Textbook) Vars() engine.Vars {
	return append(h.walker.Vars(), h.task.ShowPoint("base", h.base.X), h.task.ShowValue("base_f", h.base.F))
}

// Outcome returns how the search stands.
func (h *Textbook) Outcome() states.Outcome {
	outcome := states.Outcome{Iterations: h.iterations, X: h.base.X, F: h.base.F, Details: engine.Vars{engine.Number("step", h.step)}}
	outcome.Status, outcome.Message = ending.AtLimit(h.limit)
	if h.lastChange < h.iterations {
		outcome.Status = states.Converged
		outcome.Message = fmt.Sprintf("no move along an axis is better, down to a step of %.1g", h.step)
	}
	return outcome
}
