package pattern

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// The results of counting a sweep.
const (
	AtLimit    engine.Event = "at_limit"
	BelowLimit engine.Event = "below_limit"
)

// HookeJeeves is the data of Correia's form of the method: a sweep takes up to two steps along each axis, and is
// followed by two trials along the way that the point has come.
type HookeJeeves struct {
	walker
	base    problem.Point // where the previous sweep ended
	pattern []float64
	sense   float64
}

// NewHookeJeeves returns a search that has evaluated nothing yet.
func NewHookeJeeves(task *states.Task, settings engine.Settings) *HookeJeeves {
	return &HookeJeeves{walker: newWalker(task, settings), pattern: make([]float64, task.Dimension())}
}

// Init evaluates the start.
func (h *HookeJeeves) Init() engine.Event {
	h.walker.Init()
	h.base.Set(&h.at)
	return engine.Done
}

// Begin starts a sweep at the first axis.
func (h *HookeJeeves) Begin() engine.Event {
	h.axis = 0
	return engine.Done
}

// TryPlus tries one step forwards along the axis.
func (h *HookeJeeves) TryPlus() engine.Event {
	h.sense = 1
	h.tryAlongAxis(h.sense)
	return h.ifBetter()
}

// TryMinus tries one step backwards along the axis.
func (h *HookeJeeves) TryMinus() engine.Event {
	h.sense = -1
	return h.TryAgain()
}

// TryAgain tries one more step in the same sense.
func (h *HookeJeeves) TryAgain() engine.Event {
	h.tryAlongAxis(h.sense)
	return h.ifNoWorse()
}

// Move moves to the trial point.
func (h *HookeJeeves) Move() engine.Event {
	h.at.Set(h.trial)
	return engine.Done
}

// Measure compares the end of this sweep with that of the one before.
func (h *HookeJeeves) Measure() engine.Event {
	h.measure(&h.at, &h.base)
	if h.at.F < h.base.F {
		h.successes++
		h.latestSuccess = h.iterations + 1
	} else {
		h.setbacks++
	}
	return engine.Done
}

// Count counts the sweep.
func (h *HookeJeeves) Count() engine.Event {
	h.iterations++
	if h.iterations >= h.limit {
		return AtLimit
	}
	return BelowLimit
}

// Pattern takes the displacement since the previous sweep as a direction, and tries a step along it.
func (h *HookeJeeves) Pattern() engine.Event {
	floats.SubTo(h.pattern, h.at.X, h.base.X)
	h.base.Set(&h.at)
	h.tryAlongPattern()
	return h.ifBetter()
}

// Halve shortens the step.
func (h *HookeJeeves) Halve() engine.Event {
	h.step /= 2
	return engine.Done
}

// PatternAgain tries a second step along the pattern.
func (h *HookeJeeves) PatternAgain() engine.Event {
	h.tryAlongPattern()
	return h.ifNoWorse()
}

func (h *HookeJeeves) tryAlongPattern() {
	floats.AddScaledTo(h.trial.X, h.at.X, h.step, h.pattern)
	h.task.Evaluate(h.trial)
}

// ifNoWorse lets a tie pass, also between failures, so the search can walk out of a region where the function fails.
func (h *HookeJeeves) ifNoWorse() engine.Event {
	overflowed := func(v float64) bool { return !linear.Finite(v) }
	if h.trial.F > h.at.F || h.trial.Failed() && slices.ContainsFunc(h.trial.X, overflowed) {
		return Worse
	}
	return NoWorse
}

// Vars returns what watchers see.
func (h *HookeJeeves) Vars() engine.Vars {
	return append(h.walker.Vars(), h.task.ShowPoint("base", h.base.X))
}
