package pareto

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// Every second try of a gap has a radius of at least this many times the distance to its middle.
	reachMargin = 1.2
	// Every fourth has a random radius of up to this much, as the points that fill a gap may lie elsewhere.
	wideRadius = 0.5
	// A step must promise this fall of the score, which is about the fraction by which the gain would grow.
	minFall = 1e-3
	// The gradients are in doubt when their variance is above this, where 1 is what curvature of the usual size causes.
	maxVariance = 8
)

// aim picks the point of the gap from which the models step, and the radius.
func (s *Search) aim(a *attempt) {
	neighbours := a.gap.neighbours()
	a.goal = s.units.goal(a.gap)
	a.centre = s.anyOf(neighbours)
	a.steps = 1
	a.radius = a.centre.radius
	switch {
	case a.gap.tries%2 == 0 && len(neighbours) > 1:
		middle := make([]float64, len(s.spans))
		for _, p := range neighbours {
			linear.AddScaled(middle, 1/float64(len(neighbours)), s.points.at(p))
		}
		a.radius = max(a.radius, reachMargin*linear.Distance(s.points.at(a.centre), middle))
	case a.gap.tries%4 == 3:
		a.radius = max(a.radius, wideRadius*s.task.Random.Float64())
	}
	a.gap.tries++
	a.gap.weight *= weightDecay
}

// Fit fits a model of every output to well-spread points around the attempt's centre.
func (s *Search) Fit() engine.Event {
	a := s.current
	if s.models == nil {
		s.models = newModels(s.task, a.centre, s.points.scales)
	}
	s.adaptScales()
	a.centre.near = s.points.around(a.centre, a.gap.neighbours(), a.radius, s.models.capacity)
	s.models.fit(a.centre, a.centre.near, a.radius)
	return engine.Done
}

// Propose plans the step that the models expect to add the most hypervolume in the gap. After a miss, and before it
// gives the gap up, it asks whether the models know enough.
func (s *Search) Propose() engine.Event {
	a := s.current
	if a.missed && s.modelsAreUnsure() {
		return Unsure
	}
	step, score := s.models.solve(&a.goal, a.radius)
	a.predicted = a.goal.score(a.centre.Objectives) - score
	a.length = linear.Norm(step)
	a.explores = false
	worthIt := a.predicted > minFall || !s.feasible(a.centre)
	switch {
	case worthIt && s.plan(s.models.set.At(make([]float64, len(step)), step)):
		return Promising
	case s.modelsAreUnsure():
		return Unsure
	}
	a.centre.radius = max(minRadius, min(a.centre.radius, a.radius)/2)
	s.moves.finish(a)
	return NoGain
}

func (s *Search) modelsAreUnsure() bool {
	s.models.covariance.Measure(s.models.set)
	s.models.covariance.NextDirection(s.task.Random)
	return s.models.covariance.Variance > maxVariance
}

// Explore plans a point one radius along the direction in which the models know least, on the side with more room.
func (s *Search) Explore() engine.Event {
	a := s.current
	a.explores = true
	a.missed = false
	a.length = -1
	farthest := a.centre.X
	for _, sign := range [...]float64{1, -1} {
		x := s.models.set.Place(make([]float64, len(s.spans)), a.centre.X, sign*a.radius, s.models.covariance.Direction)
		s.task.Snap(x)
		if length := linear.Norm(s.models.set.StepTo(s.models.scratch, x)); length > a.length {
			a.length = length
			farthest = x
		}
	}
	s.plan(farthest)
	return engine.Done
}
