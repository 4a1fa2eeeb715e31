package mads

import (
	"fmt"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// These values are our own choice.
const (
	// One poll in this many ignores the grid and the bounds, so that every direction is still tried in the limit.
	unalignedEvery = 3
	// The model's point gets at most this many second-order corrections.
	maxCorrections = 4
)

// Start evaluates the start, unless it was handed over.
func (s *Search) Start() engine.Event { return s.run.Open() }

// Scatter looks for a point that does not fail.
func (s *Search) Scatter() engine.Event { return s.run.Scatter() }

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
	s.frame.draw(s.run.Task, s.run.Scales, s.centre.X, s.run.Iterations%unalignedEvery != unalignedEvery-1)
	s.polled = 0
	s.trial.X = s.trial.X[:0]
	if s.model != nil {
		s.model.forget()
	}
	return engine.Done
}

// Poll tries the next directions, one for each job. It is opportunistic: it ends at the first success.
func (s *Search) Poll() engine.Event {
	order := s.frame.order[s.polled:min(s.polled+s.run.Task.Jobs, len(s.frame.order))]
	s.polled += len(order)
	for k, p := range s.evaluateAlong(s.centre.X, order) {
		if s.model != nil {
			s.model.add(order[k], p)
		}
	}
	switch {
	case s.offerAll(s.batch):
		return Better
	case s.polled < len(s.frame.order):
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
		s.frame.pollPoint(points[count].X, centre, direction)
		s.run.Task.Snap(points[count].X)
		if !slices.Equal(points[count].X, centre) {
			directions[k] = directions[count]
			directions[count] = direction
			count++
		}
	}
	s.batch = points[:count]
	s.run.Task.EvaluateAll(s.batch)
	return s.batch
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

// Extend is the speculative search: it tries twice the step that has just succeeded.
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

// Guess is the model search: it tries the minimiser of the quadratic model of the poll that has just failed.
func (s *Search) Guess() engine.Event {
	if s.model == nil || !s.frame.aligned {
		return NoBetter
	}
	s.corrections = 0
	return s.tryModelPoint(s.model.minimiser(s.candidate), s.centre.X)
}

// Correct is a second-order correction: it projects an infeasible trial onto the linearised constraints.
func (s *Search) Correct() engine.Event {
	s.corrections++
	violation := s.trial.Violation
	switch event := s.tryModelPoint(s.model.projection(s.candidate, &s.trial), s.trial.X); {
	case event == Outside && s.trial.Violation > violation/2:
		return NoBetter
	case event == Better && s.model.distance(s.trial.X) > 1:
		return Far // no poll along a curved constraint succeeds, so nothing else would enlarge the frame
	default:
		return event
	}
}

// tryModelPoint evaluates x, unless it is where its step began. It need not lie on the mesh: an equality holds off it.
func (s *Search) tryModelPoint(x, from []float64) engine.Event {
	if !s.run.Task.Snap(x) || slices.Equal(x, from) {
		return NoBetter
	}
	s.trial.X = append(s.trial.X[:0], x...)
	s.run.Task.Evaluate(&s.trial)
	switch success := s.offer(&s.trial); {
	case success:
		return Better
	case !s.trial.Failed() && !s.run.Merit.Feasible(&s.trial) && s.corrections < maxCorrections:
		return Outside
	}
	return NoBetter
}

// PollOutside is the secondary poll: a few directions around the infeasible incumbent, when the primary poll was around a feasible point.
func (s *Search) PollOutside() engine.Event {
	const minDirections = 2
	incumbent := s.barrier.incumbent()
	if incumbent == nil || !s.run.Merit.Feasible(&s.centre) {
		return NoBetter
	}
	s.frame.shuffle(s.run.Task.Random)
	order := s.frame.order
	if s.offerAll(s.evaluateAlong(incumbent.X, order[:min(max(minDirections, s.run.Task.Jobs), len(order))])) {
		return Better
	}
	return NoBetter
}

// Grow doubles the frame.
func (s *Search) Grow() engine.Event {
	s.frame.size *= 2
	return engine.Done
}

// Tighten lowers the barrier. It says whether the search, with nothing feasible yet, got nearer to feasibility.
func (s *Search) Tighten() engine.Event {
	if s.barrier.tighten() && !s.run.Merit.Feasible(s.run.Point) {
		return Nearer
	}
	return NoBetter
}

// Shrink halves the frame after a failed iteration. The search ends only after an aligned poll, which tries every neighbour on a grid.
func (s *Search) Shrink() engine.Event {
	if s.run.Constrained() && !s.frame.aligned {
		return engine.Done // it had no model search, without which a poll seldom gets along a constraint
	}
	s.frame.size /= 2
	if s.frame.size < s.tolerance && s.frame.aligned {
		return s.run.Stop(merit.Converged, fmt.Sprintf("no better point was found as the steps shrank to %.2g", s.tolerance))
	}
	return engine.Done
}

// Limit counts the iteration, and answers whether it was the last one allowed or the objective seems unbounded.
func (s *Search) Limit() engine.Event { return s.run.Limit() }
