package model

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem"
)

const (
	// A point that gains this share of the step's predicted reduction will do in its place.
	goodEnough = 0.5
	// The race goes on for at most this many results for each job.
	racePerJob = 2
)

// raceStep is for an asynchronous task. It offers the step and the points around it to the jobs, and makes the first
// of them that gains enough the step, so that one slow evaluation does not hold the search up. A step that must be
// moved to meet cheap constraints cannot be offered.
func (s *Search) raceStep() {
	e := &s.evaluator
	step := e.points[0]
	if !s.task.Async || s.task.Stochastic || s.task.Cheap != nil && s.task.Cheap.Measured || !s.task.Snap(step.X) {
		return
	}
	bar := s.merit.Of(s.centre()) - goodEnough*s.trial.predictedReduction
	decides := func(p *problem.Point) bool { return slices.Equal(p.X, step.X) || s.merit.Of(p) < bar }
	s.task.Offer(e.points[:e.planned])
	for results := 0; results < racePerJob*s.task.Jobs && s.task.Await(); results++ {
		e.noteSpares(s.centre())
		if k := slices.IndexFunc(e.spares, decides); k >= 0 {
			copy(step.X, e.spares[k].X)
			s.surrogate.StepTo(s.trial.step, step.X)
			e.spares = slices.Delete(e.spares, k, k+1) // it is asked for again as the step, which is free
			return
		}
	}
}
