package model

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// Start evaluates the start, unless another machine has handed one over.
func (s *Search) Start() engine.Event {
	if s.near == nil {
		s.take(merit.Open(s.task, s.radius))
	}
	if s.near.centre.Failed() {
		return s.end(merit.Blocked)
	}
	return engine.Done
}

// Stencil evaluates two points along each axis. With one job and no constraints it walks downhill as it goes.
func (s *Search) Stencil() engine.Event {
	if len(s.multipliers) == 0 && s.task.Jobs == 1 {
		for i := range s.n {
			s.walk(i)
		}
	} else {
		for i := range s.n {
			from, reach := s.near.centre.X[i], s.reach(i)
			s.planAlong(i, from+reach)
			if len(s.multipliers) == 0 {
				s.planAlong(i, s.second(i, from, reach, -reach))
			}
		}
		for _, p := range s.evaluate() {
			s.keep(p)
		}
	}
	if len(s.near.samples) == 0 {
		return s.end(merit.Blocked)
	}
	return engine.Done
}

func (s *Search) walk(i int) {
	from, reach := s.near.centre.X[i], s.reach(i)
	s.planAlong(i, from+reach)
	next := -reach
	if s.learn(s.evaluate()) > 0 {
		next = 2 * reach
	}
	s.planAlong(i, s.second(i, from, reach, next))
	s.learn(s.evaluate())
}

// reach returns the first move of variable i, which is toward the side that has room.
func (s *Search) reach(i int) float64 {
	reach := max(s.radius*s.scales[i], s.task.Step[i])
	if from := s.near.centre.X[i]; from+reach > s.task.Upper[i] && from-s.task.Lower[i] > s.task.Upper[i]-from {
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
	x := s.nextPoint()
	copy(x, s.near.centre.X)
	x[i] = value
}
