package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// A variable's scale is wrong when its stencil changes the outputs this many times more, or less, than is usual.
	tooLarge = 1e3
	// Steep functions have large effects too, so those alone must be this large.
	farTooLarge  = 1e6
	maxRescale   = 1e3 // in one round
	maxRescaling = 4   // rounds
)

// effects is how much the stencil's moves changed the outputs.
type effects struct {
	largest linear.Matrix // a row for each output, a column for each variable
	least   []float64     // on the objective
	rounds  int           // of rescaling
}

func (e *effects) reset(outputs, n int) {
	e.largest = linear.Zeros(outputs, n)
	e.least = slices.Repeat([]float64{math.Inf(1)}, n)
}

// note records the effect of moving variable i from one point to another.
func (e *effects) note(i int, from, to *problem.Point) {
	if to.Failed() {
		return
	}
	e.least[i] = min(e.least[i], math.Abs(to.F-from.F))
	for o, largest := range e.largest {
		largest[i] = max(largest[i], math.Abs(to.Output(o)-from.Output(o)))
	}
}

// influence returns the largest effect of each variable on any output, in units of what is usual for that output.
// For the objective that is its own size f, if some variable has more effect and some less.
func (e *effects) influence(f float64) []float64 {
	influence := make([]float64, len(e.least))
	for o, effects := range e.largest {
		nonzero := slices.DeleteFunc(slices.Clone(effects), func(effect float64) bool { return effect == 0 })
		if len(nonzero) == 0 {
			continue
		}
		usual := slices.Max(nonzero)
		if o == 0 {
			usual = linear.Clamp(math.Abs(f), slices.Min(nonzero), usual)
		}
		for i, effect := range effects {
			if effect > usual {
				effect = max(usual, e.least[i]) // a cliff on one side is no sign of a wrong scale
			}
			influence[i] = max(influence[i], effect/usual)
		}
	}
	return influence
}

// Rescale corrects the scales of the variables whose first steps had far too much effect, or next to none.
func (s *Search) Rescale() engine.Event {
	influence := s.effects.influence(s.centre().F)
	before := slices.Clone(s.scales)
	tooSmall := func(effect float64) bool { return effect > 0 && effect < 1/tooLarge }
	wrong := s.effects.rounds > 0 || slices.ContainsFunc(influence, tooSmall) || slices.Max(influence) > farTooLarge
	if !wrong || s.effects.rounds == maxRescaling {
		return Balanced
	}
	for i, effect := range influence {
		wanted := s.scales[i] * linear.Clamp(1/math.Sqrt(effect), 1/maxRescale, maxRescale)
		if effect > tooLarge {
			s.scales[i] = min(s.scales[i], max(wanted, 2*s.task.Step[i], 1/scale.MaxUnit))
		} else if tooSmall(effect) {
			s.scales[i] = max(s.scales[i], min(wanted, s.task.Upper[i]-s.task.Lower[i], scale.MaxUnit))
		}
	}
	if slices.Equal(before, s.scales) {
		return Balanced
	}
	s.effects.rounds++
	s.surrogate.Reset(s.centre(), merit.NewFrame(s.scales))
	return Lopsided
}
