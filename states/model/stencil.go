package model

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/trust"
)

// stencilShrink is the factor on the radius after a stencil all of whose points failed.
const stencilShrink = 0.1

// Start evaluates the start, unless another machine has handed one over.
func (s *Search) Start() engine.Event {
	if s.surrogate == nil {
		s.take(merit.Open(s.task, s.region.Radius))
	}
	if s.centre().Failed() {
		return s.end(merit.Blocked)
	}
	return engine.Done
}

// Stencil evaluates points along each axis. Where it can, it walks downhill as it goes.
func (s *Search) Stencil() engine.Event {
	s.effects.reset(len(s.outputs), s.n)
	if s.needsCurvature() && s.task.Jobs == 1 {
		for i := range s.n {
			s.walk(i)
		}
	} else {
		s.star()
	}
	switch {
	case len(s.surrogate.Samples) > 0:
		return engine.Done
	case s.region.Radius < fineResolution:
		return s.end(merit.Blocked)
	}
	s.region = trust.NewRegion(stencilShrink * s.region.Radius)
	return Failed
}

// walk tries a move of variable i, then twice that move if it paid and else the opposite one.
func (s *Search) walk(i int) {
	from := s.centre().X[i]
	reach := s.reach(i)
	try := func(value float64) (moved bool) {
		s.planAlong(i, value)
		points := s.evaluate()
		s.effects.note(i, s.centre(), points[0])
		return s.learn(points) > 0
	}
	if try(from + reach) {
		try(s.second(i, from, reach, 2*reach))
	} else {
		try(s.second(i, from, reach, -reach))
	}
}

// needsCurvature reports whether each axis needs two points. Constraints and residuals give a step its shape with one.
func (s *Search) needsCurvature() bool { return !s.constrained() && !s.surrogate.IsGaussNewton() }

// star evaluates all the points in one batch. Jobs that would be idle get second points in any case.
func (s *Search) star() {
	for i := range s.n {
		s.planAlong(i, s.centre().X[i]+s.reach(i))
	}
	for i := 0; i < s.n && (s.needsCurvature() || s.evaluator.planned%s.task.Jobs != 0); i++ {
		s.planAlong(i, s.second(i, s.centre().X[i], s.reach(i), -s.reach(i)))
	}
	points := s.evaluate()
	for k, p := range points {
		s.effects.note(k%s.n, s.centre(), p)
	}
	if !s.constrained() {
		s.learn(points)
		return
	}
	for _, p := range points {
		s.keep(p) // but stay, as the merit has no weights yet
	}
}

// reach returns the first move of variable i, which is toward the side that has room.
func (s *Search) reach(i int) float64 {
	reach := max(s.region.Radius*s.scales[i], s.task.Step[i])
	if from := s.centre().X[i]; from+reach > s.task.Upper[i] && from-s.task.Lower[i] > s.task.Upper[i]-from {
		return -reach
	}
	return reach
}

// second returns the second value of variable i: after the wanted move, or half the first if that leaves the box.
func (s *Search) second(i int, from, first, wanted float64) float64 {
	if v := from + wanted; v >= s.task.Lower[i] && v <= s.task.Upper[i] {
		return v
	}
	return from + first/2
}

// planAlong plans the centre with another value of variable i.
func (s *Search) planAlong(i int, value float64) {
	x := s.evaluator.next()
	copy(x, s.centre().X)
	x[i] = value
}
