package lbfgs

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// A step must keep this share of what the slopes promise for it.
	minRatio   = 0.05
	shortening = 0.25
	// A step shorter than this share of the differences lies below what they can tell.
	shortestOfDifference = 1e-3
	longest              = 1e6
	// The parabola's bottom is worth an evaluation if it lies this share of the step from the lowest point.
	minShift = 1e-3
)

// line is the search along the step. It is worth several evaluations, as the next gradient takes n.
type line struct {
	short, best, long mark // the lowest multiple of the step so far, and its neighbours
	trial, lowest     problem.Point
	blocked           bool // an evaluation failed
}

// mark is a multiple of the step, and how far the Lagrangian there is above that of the current point.
type mark struct{ multiple, rise float64 }

// at evaluates a multiple of the step, bent along the bounds.
func (s *Search) at(multiple float64) mark {
	l := &s.line
	from := s.run.Point
	l.trial.X = linear.Resize(l.trial.X, len(from.X))
	for i, v := range from.X {
		l.trial.X[i] = v + multiple*s.step[i]*s.run.Scales[i]
	}
	s.run.Task.Evaluate(&l.trial)
	l.blocked = l.blocked || l.trial.Failed()
	return mark{multiple, s.prices.Of(&l.trial) - s.prices.Of(from)}
}

// moveTo writes into the memory the move from the current point to x.
func (s *Search) moveTo(x []float64) []float64 {
	for i, v := range s.run.Point.X {
		s.memory.move[i] = (x[i] - v) / s.run.Scales[i]
	}
	return s.memory.move
}

func (s *Search) pays(m mark) bool {
	if m.rise < min(0, minRatio*linear.Dot(s.gradient, s.moveTo(s.line.trial.X))) {
		s.line.best = m
		s.line.lowest.Set(&s.line.trial)
		return true
	}
	s.line.long = m
	return false
}

// Try evaluates the whole step.
func (s *Search) Try() engine.Event {
	s.line.short = mark{}
	s.line.best = mark{}
	s.line.long = mark{}
	s.line.blocked = false
	if s.pays(s.at(1)) {
		return Better
	}
	return NoBetter
}

// Backtrack tries a shorter step.
func (s *Search) Backtrack() engine.Event {
	negligible := s.run.Merit.Negligible(s.run.Point.F)
	switch reach := scale.MaxDistance(s.line.trial.X, s.run.Point.X, s.run.Scales); {
	case s.hope <= negligible && math.Abs(s.line.long.rise) <= slowing*negligible: // in noise, only the hope is small
		return Settled
	case reach < shortestOfDifference*ladder[s.rung].share || s.line.long.multiple == 0:
		return Stuck
	case s.pays(s.at(shortening * s.line.long.multiple)):
		return Better
	}
	return NoBetter
}

// Extend tries twice as far.
func (s *Search) Extend() engine.Event {
	l := &s.line
	l.long = s.at(2 * l.best.multiple)
	if !(l.long.rise < l.best.rise) || l.long.multiple > longest {
		return NoBetter
	}
	l.short = l.best
	l.best = l.long
	l.lowest.Set(&l.trial)
	return Better
}

// Move tries the bottom of the parabola through the lowest point and its neighbours, and moves to the lower of the two.
func (s *Search) Move() engine.Event {
	l := &s.line
	before := l.best.multiple - l.short.multiple
	after := l.long.multiple - l.best.multiple
	down := (l.short.rise - l.best.rise) / before
	up := (l.long.rise - l.best.rise) / after
	if shift := (down*after - up*before) / (2 * (down + up)); up > 0 && math.Abs(shift) > minShift*l.best.multiple {
		if m := s.at(l.best.multiple + shift); m.rise < l.best.rise {
			l.best = m
			l.lowest.Set(&l.trial)
		}
	}
	s.moveTo(l.lowest.X)
	copy(s.memory.gradient, s.gradient)
	s.memory.pending = true
	s.gain = -l.best.rise
	s.run.Point.Set(&l.lowest)
	return engine.Done
}
