package model

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	probeEvery = 4 // times n+5 evaluations, at most
	// The gradient is in doubt when its variance is above this, where 1 is what curvature of the usual size would cause.
	largestVariance = 4.0
	// A level spends at most this many points for each variable on geometry between two steps that pay.
	exploresPerVariable = 2
)

// Diagnose chooses what to do about a step that did not pay.
func (s *Search) Diagnose() engine.Event {
	switch {
	case s.nearsKnown():
		return Sure
	case !s.missed.Failed() && !s.noise.heard() && s.task.Requests()-s.probed > probeEvery*(s.n+5):
		return ProbeDue
	case !s.atResolution:
		return TooBold
	case s.untestedWall() >= 0:
		return Walled
	case s.explored >= exploresPerVariable*s.n:
		return Sure
	}
	s.near.fit(s.radius)
	s.doubt.measure(&s.near.regression)
	if s.doubt.nextWidest(s.task.Random); s.doubt.variance > largestVariance {
		return Unsure
	}
	return Sure
}

// Explore evaluates one radius along the direction in which the gradient is least known, and one more for each idle job.
func (s *Search) Explore() engine.Event {
	s.planEitherWay(s.doubt.direction)
	for s.planned < s.width {
		s.planEitherWay(s.doubt.nextWidest(s.task.Random))
	}
	s.explored++
	s.learn(s.evaluate())
	return engine.Done
}

// planEitherWay plans a radius along a direction or against it: where the bounds leave more room, else downhill.
func (s *Search) planEitherWay(direction []float64) {
	const clearly = 1.5
	try := func(sign float64) (room, expected float64) {
		expected = s.expected(linear.Scale(s.other, sign*s.radius, direction))
		if s.walled() {
			s.sub.keepClear(s.other, clearance*s.radius, -1)
		}
		s.snap(s.other)
		return math.Abs(linear.Dot(s.other, direction)), expected
	}
	roomAlong, along := try(1)
	roomAgainst, against := try(-1)
	sign := 1.0
	if roomAgainst > clearly*roomAlong || roomAlong < clearly*roomAgainst && against < along {
		sign = -1
	}
	if linear.Scale(s.other, sign*s.radius, direction); s.walled() {
		s.sub.keepClear(s.other, clearance*s.radius, -1)
	}
	s.plan(s.other)
}
