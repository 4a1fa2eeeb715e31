package model

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// The ratio of the real gain to the predicted one above which a step is fair, and good; near 1 it is exact.
	fairRatio  = 0.1
	goodRatio  = 0.7
	exactRatio = 0.03
	// The radius after a good step and after an exact one, in lengths of that step.
	growth        = 2.5
	leap          = 6.0
	fastestShrink = 0.1
	// A radius within this factor of the resolution becomes the resolution.
	nearResolution = 1.5
	// The resolution follows a radius that has grown, at this share of it.
	resolutionShare = 0.01
	// Idle jobs try points this far around the step, in lengths of it.
	aroundShare = 0.3
	// A search that gets this many scales from its start has no minimum to find.
	farthest = 1e20
)

// Try evaluates the step, moves if it is better, and sets the radius by how well the models foresaw it.
func (s *Search) Try() engine.Event {
	before := s.merit.Of(s.centre())
	length := linear.Norm(s.step)
	s.plan(s.step)
	s.speculate()
	points := s.evaluate()
	s.ratio = (before - s.merit.Of(points[0])) / s.hope
	if s.ratio < 0 {
		s.missed.Set(points[0])
	}
	switch {
	case points[0].Failed() && s.surveyIsDue():
		return Failed
	case s.hope < s.surrogate.Noise(0):
		s.drift(points)
		return Missed
	}
	moved := s.learn(points)
	if ratio := (before - s.merit.Of(s.centre())) / s.hope; len(points) > 1 && ratio > fairRatio {
		s.ratio = ratio
		length = moved
	}
	if s.runsAway() {
		return s.end(merit.Unbounded)
	}
	return s.resize(length)
}

// speculate gives idle jobs a longer and a shorter step, and points around the step where the models are least sure.
func (s *Search) speculate() {
	if !s.batch.hasRoom() {
		return
	}
	length := linear.Norm(s.step)
	for _, stretch := range [...]float64{growth, 1 / growth} {
		if s.batch.hasRoom() && length > s.radius/2 {
			s.subproblem.Solve(stretch*s.radius, s.multipliers)
			s.choose(s.other)
			if linear.Distance(s.other, s.step) > shortestStep*length {
				s.plan(s.other)
			}
		}
	}
	s.covariance.Measure(s.surrogate)
	for s.batch.hasRoom() {
		s.plan(linear.Sum(s.other, s.step, aroundShare*max(length, s.resolution), s.covariance.NextDirection(s.task.Random)))
	}
}

// resize sets the radius after a step of that length, and says whether the step paid.
func (s *Search) resize(length float64) engine.Event {
	switch {
	case math.Abs(s.ratio-1) < exactRatio:
		s.radius = max(s.radius/2, leap*length)
	case s.ratio > goodRatio:
		s.radius = max(s.radius/2, growth*length)
	case s.ratio > fairRatio:
		s.radius = max(s.radius/2, length)
	default:
		s.radius = max(min(s.radius/2, length), s.radius*fastestShrink)
	}
	if !(s.radius >= nearResolution*s.resolution) {
		s.radius = s.resolution
	}
	if raised := resolutionShare * s.radius; raised > s.resolution {
		s.resolution = raised
		s.levels.forget()
	}
	if s.ratio > fairRatio {
		s.explored = 0
		return Paid
	}
	return Missed
}

// runsAway reports whether the objective, or the distance from the start, has left all reasonable bounds.
func (s *Search) runsAway() bool {
	centre := s.centre()
	return s.merit.Unbounded(centre) || s.merit.Feasible(centre) && merit.Distance(centre.X, s.task.Start, s.scales) > farthest
}
