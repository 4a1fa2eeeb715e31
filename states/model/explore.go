package model

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/trust"
)

const (
	// The gradient is in doubt when its variance is above this, where 1 is what curvature of the usual size would cause.
	largestVariance = 8.0
	// At most this many rounds for each variable are spent on geometry between two steps that pay.
	exploresPerVariable = 2
)

// WasFinest says whether the step that did not pay was proposed at the least radius.
func (s *Search) WasFinest() engine.Event { return engine.Answer(s.atResolution) }

// Check looks for a fault of the models that may be why there was no gain.
func (s *Search) Check() engine.Event {
	switch {
	case s.untestedWall() >= 0:
		return Walled
	case s.explored >= exploresPerVariable*s.n:
		return Sure
	}
	s.findDoubt()
	if s.covariance.Variance > largestVariance {
		return Unsure
	}
	return Sure
}

func (s *Search) findDoubt() {
	s.surrogate.Fit(s.radius)
	s.covariance.Measure(s.surrogate)
	s.covariance.NextDirection(s.task.Random)
}

// Explore evaluates one radius along the direction in which the gradient is least known, and one more for each idle job.
func (s *Search) Explore() engine.Event {
	s.planEitherWay(s.covariance.Direction)
	for s.batch.hasRoom() {
		s.planEitherWay(s.covariance.NextDirection(s.task.Random))
	}
	s.explored++
	s.learn(s.evaluate())
	return engine.Done
}

// planEitherWay plans a radius along a direction or against it: where bounds and walls leave more room, else downhill.
func (s *Search) planEitherWay(direction []float64) {
	const clearly = 1.5
	try := func(sign float64) (room, expected float64) {
		expected = s.expected(linear.Scale(s.other, sign*s.radius, direction))
		if s.walled() {
			s.subproblem.KeepClear(s.other, clearance*s.radius, trust.NoCut)
		}
		s.snap(s.other)
		return math.Abs(linear.Dot(s.other, direction)), expected
	}
	roomAlong, along := try(1)
	roomAgainst, against := try(-1)
	if !(roomAgainst > clearly*roomAlong || roomAlong < clearly*roomAgainst && against < along) {
		try(1)
	}
	s.plan(s.other)
}
