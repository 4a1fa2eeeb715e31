package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// A variable's scale is wrong when its stencil changes the outputs this many times more, or less, than is usual.
	lopsided      = 1e3
	wild          = 1e6
	mostRescale   = 1e3 // in one round
	mostRescaling = 4   // rounds
)

// Rescale corrects the scales of the variables whose first steps had far too much effect, or next to none.
func (s *Search) Rescale() engine.Event {
	influence := s.influence()
	timid := func(effect float64) bool { return effect > 0 && effect < 1/lopsided }
	if s.rescaled == 0 && !slices.ContainsFunc(influence, timid) && slices.Max(influence) < wild || s.rescaled == mostRescaling {
		return Balanced
	}
	before := slices.Clone(s.scales)
	for i, effect := range influence {
		switch {
		case effect > lopsided:
			s.scales[i] = max(s.scales[i]/min(math.Sqrt(effect), mostRescale), 2*s.task.Step[i])
		case timid(effect):
			grown := s.scales[i] * min(1/math.Sqrt(effect), mostRescale)
			s.scales[i] = max(s.scales[i], min(grown, s.task.Upper[i]-s.task.Lower[i], merit.LargestScale))
		}
	}
	if slices.Equal(before, s.scales) {
		return Balanced
	}
	s.rescaled++
	s.near.Frame, s.near.samples = merit.NewFrame(s.scales), s.near.samples[:0]
	return Lopsided
}

// influence returns the largest effect of each variable on any output, in units of what is usual for that output.
func (s *Search) influence() []float64 {
	influence := make([]float64, s.n)
	for o, effects := range s.effects {
		largest, least := slices.Max(effects), math.Inf(1)
		for _, effect := range effects {
			if effect > 0 {
				least = min(least, effect)
			}
		}
		usual := largest
		if o == 0 {
			usual = linear.Clamp(math.Abs(s.near.centre.F), least, largest)
		}
		for i, effect := range effects {
			if effect > usual { // a cliff on one side is no sign of a wrong scale
				effect = max(usual, s.lesser[i])
			}
			if effect > 0 {
				influence[i] = max(influence[i], effect/usual)
			}
		}
	}
	return influence
}
