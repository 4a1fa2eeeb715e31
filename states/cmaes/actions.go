package cmaes

import (
	"fmt"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// The factors on sigma when a whole generation fails, and when its better half ties. Both are our own choice.
const (
	sigmaAfterFailure = 0.5
	sigmaAfterTie     = 1.5
)

// Start evaluates the start, unless it was handed over.
func (s *Search) Start() engine.Event {
	if s.normal.mean != nil {
		return engine.Done // a sweep needs no value to begin with
	}
	return s.run.Open()
}

// Scatter looks for a point that does not fail.
func (s *Search) Scatter() engine.Event { return s.run.Scatter() }

// Sample draws a generation and evaluates it as one batch.
func (s *Search) Sample() engine.Event {
	if s.normal.mean == nil {
		s.normal.mean = slices.Clone(s.run.Point.X)
	}
	s.normal.keepAboveSteps(s.run.Task.Step)
	s.points = s.points[:0]
	if s.trend != nil {
		s.trend.refit(&s.normal)
	}
	for _, o := range s.generation {
		s.draw(o)
		s.points = append(s.points, &o.point)
	}
	s.run.Task.EvaluateAll(s.points)
	s.run.TakeBest(s.points)
	if s.trend != nil {
		s.trend.learn(s.points)
	}
	if slices.ContainsFunc(s.points, func(p *problem.Point) bool { return !p.Failed() }) {
		return engine.Done
	}
	return Failed
}

// Retreat moves the mean back to the best point, and reduces sigma.
func (s *Search) Retreat() engine.Event {
	if !s.run.Point.Failed() {
		copy(s.normal.mean, s.run.Point.X)
	}
	s.normal.sigma *= sigmaAfterFailure
	s.stagnation.generations++
	if s.spread() < s.tolerance || s.stagnation.tooLong() {
		return s.run.Stop(merit.Blocked, "the evaluations around the best point all fail")
	}
	return engine.Done
}

// Rank sorts the generation by the augmented Lagrangian, with a penalty for leaving the box.
func (s *Search) Rank() engine.Event {
	s.lagrangian.initialise(s.points)
	for _, o := range s.generation {
		o.fitness = s.lagrangian.Of(&o.point)
	}
	s.generation.sort()
	valid := s.generation.valid()
	s.stagnation.observe(s.run, valid, s.spread())
	s.flatness.observe(s.run.Merit, valid)
	tied := len(valid) > 1 && valid.quartile(0) == valid.quartile(2)
	valid.penaliseOutside(s.run.Task.Space, &s.normal, s.run.Merit.Negligible(valid.quartile(0)))
	s.generation.sort()
	if tied {
		return Tied
	}
	return engine.Done
}

// Widen increases sigma, to see past a plateau.
func (s *Search) Widen() engine.Event {
	s.normal.sigma *= sigmaAfterTie
	return engine.Done
}

// Move is the recombination of the parents. It also adapts the multipliers and penalties of the constraints.
func (s *Search) Move() engine.Event {
	s.normal.recombine(s.generation)
	valid := s.generation.valid()
	s.lagrangian.adapt(valid[:min(len(valid), s.normal.mu)], s.normal.weights, len(s.normal.mean))
	return engine.Done
}

// Adapt updates the step size sigma and the covariance matrix.
func (s *Search) Adapt() engine.Event {
	s.normal.adaptStepSize()
	s.normal.adaptCovariance(s.generation, s.run.Iterations)
	return engine.Done
}

// Decompose finds the square root of the covariance, with which the next generation is drawn.
func (s *Search) Decompose() engine.Event {
	if !s.normal.c.decompose() {
		return s.run.Stop(merit.Stalled, "the covariance matrix has become too ill-conditioned to go on; the valley may be extremely narrow")
	}
	return engine.Done
}

// Check applies the stopping tests: on the spread of the points, on that of their values, and on stagnation.
func (s *Search) Check() engine.Event {
	switch {
	case s.spread() < s.tolerance:
		return s.run.Stop(merit.Converged, fmt.Sprintf("the standard deviation of the points fell below %g", s.tolerance))
	case s.trend != nil && s.trend.isExact:
		return s.run.Stop(merit.Converged, "the points are in one smooth basin")
	case s.flatness.generations >= flatGenerations:
		return s.run.Stop(merit.Converged, fmt.Sprintf("the better points of %d generations had the same value", flatGenerations))
	case !s.stagnation.tooLong() || s.run.Iterations <= 2*s.stagnation.patience:
		return engine.Done
	case 2*s.stagnation.ties > s.stagnation.generations:
		return s.run.Stop(merit.Converged, fmt.Sprintf("%d generations found the same lowest value, and none a lower one", s.stagnation.ties))
	}
	return s.run.Stop(merit.Stalled, fmt.Sprintf("%d generations brought no improvement; the function may be noisy", s.stagnation.generations))
}

// Limit counts the generation, and answers whether it was the last one allowed or the objective seems unbounded.
func (s *Search) Limit() engine.Event { return s.run.Limit() }
