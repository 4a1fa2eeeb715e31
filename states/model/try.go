package model

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
	"github.com/fsmrun/fsmrun/states/internal/trust"
)

const (
	// Idle jobs try points this far around the step, in lengths of it.
	aroundStep = 0.3
	// A step whose gain is lost in the noise is taken unless it seems this many standard deviations worse.
	toleratedRise = 2.0
	// A search that gets this many scales from its start has no minimum to find, however slowly the objective falls.
	farthest = 1e20
)

// TryStep evaluates the step, and further points for idle jobs.
func (s *Search) TryStep() engine.Event {
	s.plan(s.trial.step)
	s.speculate()
	s.raceStep()
	s.evaluator.offerRest()
	s.evaluator.run(s.centre())
	s.trial.pending = s.evaluator.tried
	s.leaveSaturation()
	if s.evaluator.retryIsDue() || slices.ContainsFunc(s.evaluator.tried, s.overshot) {
		return Failed
	}
	return engine.Done
}

// speculate gives idle jobs a longer and a shorter step, and points around the step where the models are least sure.
func (s *Search) speculate() {
	if !s.evaluator.hasRoom() {
		return
	}
	length := s.trial.length()
	for _, stretch := range [...]float64{trust.Growth, 1 / trust.Growth} {
		if s.evaluator.hasRoom() && length > s.region.Radius/2 {
			s.subproblem.Solve(stretch*s.region.Radius, s.multipliers)
			s.chooseStep(s.d)
			if linear.Distance(s.d, s.trial.step) > shortestStep*length {
				s.plan(s.d)
			}
		}
	}
	s.covariance.Measure(s.surrogate)
	for s.evaluator.hasRoom() {
		s.plan(linear.Sum(s.d, s.trial.step, aroundStep*max(length, s.region.Resolution), s.covariance.NextDirection(s.task.Random)))
	}
}

// Retry evaluates the points that failed once more: a hair away, or back inside a constraint that saturated.
func (s *Search) Retry() engine.Event {
	s.retreat()
	s.evaluator.retry(s.centre())
	return engine.Done
}

// Rate finds the ratio of the step's actual reduction to the predicted one, and says whether that can be believed.
func (s *Search) Rate() engine.Event {
	t := &s.trial
	p := s.collect()[0]
	t.ratio = (s.merit.Of(s.centre()) - s.merit.Of(p)) / t.predictedReduction
	if t.ratio < 0 {
		t.uphill.Set(p)
	}
	isHidden := p.Failed() && !s.overshot(p)
	if isHidden {
		s.hidden.failedSteps++
	}
	switch {
	case isHidden && s.surveyIsDue():
		return Failed
	case t.predictedReduction < s.surrogate.Noise(0):
		return Noisy
	}
	return engine.Done
}

// Accept moves to the best new point if it is better than the centre, and sets the radius by the ratio.
func (s *Search) Accept() engine.Event {
	points := s.evaluator.tried
	before := s.merit.Of(s.centre())
	length := s.trial.length()
	moved := s.learn(points)
	if ratio := (before - s.merit.Of(s.centre())) / s.trial.predictedReduction; (len(points) > 1 || s.task.Async) && ratio > trust.FairRatio {
		s.trial.ratio = ratio
		length = moved
	}
	if s.runsAway() {
		return s.end(merit.Unbounded)
	}
	return s.resize(length)
}

// AcceptInNoise takes a step whose gain cannot be told from noise on trust, as the models know more than one value does.
func (s *Search) AcceptInNoise() engine.Event {
	s.learnBelow(s.evaluator.tried, s.merit.Of(s.centre())+toleratedRise*s.surrogate.Noise(0))
	s.region.Shrink(0.5)
	return engine.Done
}

// resize sets the radius after a step of that length, and says whether the step succeeded.
func (s *Search) resize(length float64) engine.Event {
	raised := s.region.Resize(s.trial.ratio, length)
	if raised {
		s.levels.forget()
	}
	if s.trial.ratio > trust.FairRatio {
		s.geometryRounds = 0
		return Paid
	}
	return Missed
}

// runsAway reports whether the objective, or the distance from the start, has left all reasonable bounds.
func (s *Search) runsAway() bool {
	centre := s.centre()
	return s.merit.Unbounded(centre) || s.merit.Feasible(centre) && scale.MaxDistance(centre.X, s.task.Start, s.scales) > farthest
}
