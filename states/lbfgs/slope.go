package lbfgs

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// ladder is the differences that are tried in turn when the slopes lead nowhere: first the cheapest, then the most
// exact, then wider ones that see through noise and rounded outputs.
var ladder = [...]struct {
	share   float64 // of each variable's size
	central bool
}{{1e-8, false}, {1e-5, true}, {1e-3, true}, {1e-1, true}}

// Slope measures the gradient of the Lagrangian, in batches.
func (s *Search) Slope() engine.Event {
	at := s.run.Point
	rung := ladder[s.rung]
	spans := s.step
	pulls := s.prices.pullsAt(at)
	clear(spans)
	clear(s.gradient)
	s.flat = len(s.continuous) > 0
	s.lone = len(s.continuous) > 0
	see := func(i int, beside *problem.Point) {
		rise := beside.F - at.F
		move := (beside.X[i] - at.X[i]) / s.run.Scales[i]
		s.flat = s.flat && rise == 0 && slices.Equal(beside.Constraints, at.Constraints)
		s.lone = false
		for k, pull := range pulls {
			rise += pull * (beside.Constraints[k] - at.Constraints[k])
		}
		s.gradient[i] = s.gradient[i] + rise/move
		spans[i] = spans[i] + 1
		s.prices.measure(at, beside, move)
	}
	otherSide := s.run.Differences(at, s.continuous, rung.share, see)
	if rung.central {
		otherSide = s.continuous
	}
	s.run.Differences(at, otherSide, -rung.share, see)
	for i, count := range spans {
		s.gradient[i] /= max(count, 1)
	}
	if !s.prices.set {
		return Unpriced
	}
	return engine.Done
}

// Widen takes the next rung of the ladder of differences. After the last, the search ends.
func (s *Search) Widen() engine.Event {
	switch {
	case s.rung+1 < len(ladder):
	case s.lone:
		return s.run.Stop(merit.Blocked, "the evaluations around the point fail")
	case s.flat:
		return s.run.Stop(merit.Flat, "the points around have the same value, so there is no slope to follow")
	case s.line.blocked:
		return s.run.Stop(merit.Blocked, "the evaluations ahead of the point fail")
	default:
		return s.run.Stop(merit.Rough, "no step along the measured slopes gains; the function may be noisy or have a kink here")
	}
	s.rung++
	if s.rung > 1 || !linear.Finite(s.hope) {
		s.memory.forget()
	}
	s.memory.interrupt()
	return engine.Done
}
