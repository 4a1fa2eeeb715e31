package pareto

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem/front"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/auto"
)

// Two questions are about a single objective, and so are left to auto, which copes with kinks, noise and failures:
// whether there is a feasible point, and whether a point of the front can still be bettered.

const (
	// A check of a front of several points may take this many times n+1 evaluations.
	checkAllowance = 60
	// It aims at a corner that is this fraction of each objective's range above its point.
	checkSide = 0.1
)

// HasFront says whether any feasible point is known.
func (s *Search) HasFront() engine.Event { return engine.Answer(s.FoundFeasible()) }

// FoundFeasible reports the same, to end the search for one.
func (s *Search) FoundFeasible() bool { return len(s.front.Items()) > 0 }

// BeginSeek starts auto on the first objective, from the least violating point.
func (s *Search) BeginSeek() *auto.Search {
	task := s.task.Combining(func(objectives []float64) float64 { return objectives[0] })
	if !s.nearest.Failed() {
		task = task.From(s.nearest.X)
	}
	return auto.New(task, s.forAuto)
}

// EndSeek says whether auto found a feasible point, and keeps its words if not.
func (s *Search) EndSeek(seek *auto.Search) engine.Event {
	s.verdict = seek.Outcome()
	return s.HasFront()
}

// BeginCheck starts auto from a point of the front, the compromise at first, to look for one that dominates it.
// Steps on smooth models can stall at a kink, and a front that has stalled looks just like one that is finished.
func (s *Search) BeginCheck() *auto.Search {
	from := s.front.Items()[front.Compromise(s.front.Values())]
	if s.progress.checks > 0 {
		from = s.anyMember()
	}
	s.progress.checks++
	s.progress.checkEnds = s.task.Requests() + checkAllowance*(len(s.spans)+1)
	g := s.units.goalAbove(from, checkSide)
	return auto.New(s.task.Combining(g.score).From(from.X), s.forAuto)
}

// CheckIsOver reports whether the check has used its allowance. That of a single point has none, as the result then
// rests on auto's verdict.
func (s *Search) CheckIsOver() bool {
	return s.task.Requests() >= s.progress.checkEnds && (s.progress.unbounded || !s.objectivesAgree())
}

// EndCheck says whether the check added to the front. If so, every gap gets a new chance.
func (s *Search) EndCheck(check *auto.Search) engine.Event {
	s.verdict = check.Outcome()
	s.gaps = nil
	s.unfinished = nil
	if s.verdict.Status == states.Unbounded {
		s.progress.unbounded = true
	}
	return s.compare()
}
