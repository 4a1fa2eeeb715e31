package model

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/trust"
)

const (
	// The points are badly placed when the gradient's variance is above this. Tuned on the smooth class.
	maxVariance = 8.0
	// At most this many rounds for each variable are spent on geometry between two steps that succeed.
	roundsPerVariable = 2
)

// WasFinest says whether the step that did not succeed was proposed at the least radius.
func (s *Search) WasFinest() engine.Event { return engine.Answer(s.trial.atResolution) }

// Check looks for a fault of the models that may be why there was no gain.
func (s *Search) Check() engine.Event {
	switch {
	case s.untestedWall() >= 0:
		return Walled
	case s.geometryRounds >= roundsPerVariable*s.n:
		return Sure
	}
	s.measureGeometry()
	if s.covariance.Variance > maxVariance {
		return Unsure
	}
	return Sure
}

// measureGeometry finds the direction in which the gradient is least known.
func (s *Search) measureGeometry() {
	s.surrogate.Fit(s.region.Radius)
	s.covariance.Measure(s.surrogate)
	s.covariance.NextDirection(s.task.Random)
}

// Explore is the geometry step. It evaluates one radius along the direction in which the gradient is least known, and
// one more point for each idle job.
func (s *Search) Explore() engine.Event {
	s.planEitherWay(s.covariance.Direction)
	for s.evaluator.hasRoom() {
		s.planEitherWay(s.covariance.NextDirection(s.task.Random))
	}
	s.evaluator.offerRest()
	s.geometryRounds++
	s.learn(s.evaluate())
	return engine.Done
}

// planEitherWay plans a radius along a direction or against it: where bounds and walls leave more room, else downhill.
func (s *Search) planEitherWay(direction []float64) {
	const clearly = 1.5
	d := s.d
	aim := func(sign float64) (room, predicted float64) {
		predicted = s.predictedMerit(linear.Scale(d, sign*s.region.Radius, direction))
		if s.walled() {
			s.subproblem.KeepClear(d, clearance*s.region.Radius, trust.NoCut)
		}
		s.snap(d)
		return math.Abs(linear.Dot(d, direction)), predicted
	}
	roomAlong, along := aim(1)
	roomAgainst, against := aim(-1)
	if !(roomAgainst > clearly*roomAlong || roomAlong < clearly*roomAgainst && against < along) {
		aim(1)
	}
	s.plan(d)
}
