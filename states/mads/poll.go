package mads

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// Frame centres the poll on the best feasible point, or else on the barrier's incumbent, and draws its directions.
func (s *Search) Frame() engine.Event {
	if s.run.Iterations == 0 {
		s.barrier.offer(s.run.Point, s.run.Point)
	}
	s.barrier.begin()
	s.centre.Set(s.run.Point)
	if !s.run.Merit.Feasible(&s.centre) && s.barrier.incumbent() != nil {
		s.centre.Set(s.barrier.incumbent())
	}
	s.draw()
	s.polled = 0
	s.trial.X = s.trial.X[:0]
	s.planes.begin(&s.centre)
	return engine.Done
}

// Poll tries the next directions, one for each job.
func (s *Search) Poll() engine.Event {
	order := s.directions.order[s.polled:min(s.polled+s.run.Task.Jobs, len(s.directions.order))]
	s.polled += len(order)
	for k, p := range s.evaluateAlong(s.centre.X, order) {
		s.planes.note(&s.directions, order[k], p)
	}
	switch {
	case s.offerAll(s.shown):
		return Better
	case s.polled < len(s.directions.order):
		return More
	}
	return NoBetter
}

// evaluateAlong evaluates, as one batch, those of the directions that the bounds and the grid leave open.
// It moves them to the front, and returns their points.
func (s *Search) evaluateAlong(centre []float64, directions []int) []*problem.Point {
	points := s.run.Batch(len(directions))
	count := 0
	for k, direction := range directions {
		s.placeAlong(points[count].X, centre, direction)
		if !slices.Equal(points[count].X, centre) {
			directions[k] = directions[count]
			directions[count] = direction
			count++
		}
	}
	s.shown = points[:count]
	s.run.Task.EvaluateAll(s.shown)
	return s.shown
}

func (s *Search) offerAll(points []*problem.Point) (success bool) {
	for _, p := range points {
		success = s.offer(p) || success
	}
	return success
}

// offer takes in a point, and reports whether it is a success: the best feasible point so far or, while there is
// none, one that is both lower and less violating than the incumbent.
func (s *Search) offer(p *problem.Point) bool {
	if p.Failed() {
		return false
	}
	best := p.Beats(s.run.Point, s.run.Task.Tolerance)
	if best {
		s.run.Point.Set(p)
	}
	success := s.barrier.offer(p, s.run.Point)
	if s.run.Merit.Feasible(s.run.Point) {
		success = best
	}
	if success {
		linear.Sum(s.success, p.X, -1, s.centre.X)
	}
	return success
}

// Extend tries twice the step that has just paid.
func (s *Search) Extend() engine.Event {
	s.trial.X = linear.Sum(linear.Resize(s.trial.X, len(s.success)), s.centre.X, 2, s.success)
	if s.run.Merit.Unbounded(s.run.Point) {
		return NoBetter
	}
	s.run.Task.Evaluate(&s.trial)
	if s.offer(&s.trial) {
		return Better
	}
	return NoBetter
}

// PollOutside tries a few directions around the barrier's incumbent, when the main poll was around a feasible point.
func (s *Search) PollOutside() engine.Event {
	const minDirections = 2
	incumbent := s.barrier.incumbent()
	if incumbent == nil || !s.run.Merit.Feasible(&s.centre) {
		return NoBetter
	}
	order := s.directions.order
	s.run.Task.Random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	if s.offerAll(s.evaluateAlong(incumbent.X, order[:min(max(minDirections, s.run.Task.Jobs), len(order))])) {
		return Better
	}
	return NoBetter
}
