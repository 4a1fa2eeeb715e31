package auto

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/sweep"
)

const (
	// The search ends after this many restarts in a row that gain nothing, and more for each sign of another minimum.
	minPatience     = 2
	patiencePerSign = 2
	maxPatience     = 10
	anotherLevel    = 30.0 // in noise, the difference in standard deviations that is such a sign
	// A global search that no budget would end stops after this many times n+1 evaluations.
	globalAllowance = 2000
)

// round is one descent, from the start or from a restart.
type round struct {
	rival    *problem.Point // the best point before it
	merit    *merit.Merit   // as it was then
	trial    trial
	gained   int // the run's count of requests at its last milestone; 0 if it has none
	failures int // starts that were drawn and failed

	checked int  // the run's count of requests when repeats was last set
	repeats bool // it is heading for a known minimum
	atWall  bool
	resumed bool // it goes on from the best point
}

// history is what the finished rounds have shown.
type history struct {
	began     int // the run's count of requests at the start
	rounds    int
	firstCost int
	fruitless int              // rounds in a row that did not beat the best point
	signs     int              // rounds that ended at another level than the best point
	minima    []*problem.Point // at which a descent converged
	sweep     *sweep.Search

	milestone    problem.Point // the last point that beat the one before
	costOfAnswer int           // the requests up to the last of those in the first round

	rough bool // some descent met a kink, noise or failures

	ending merit.Verdict // of the descent that found the best point
	atWall bool          // that point is at the edge of a region that fails
}

func (s *Search) beginRound() { s.round = round{rival: s.best.Clone(), merit: s.merit.Clone()} }

// Review counts the restarts that gained nothing, and decides whether another is worth its cost.
func (s *Search) Review() engine.Event {
	s.noteRound()
	s.beginRound()
	h := &s.history
	spent := s.task.Requests() - h.began
	patient := h.fruitless < min(minPatience+patiencePerSign*h.signs, maxPatience)
	goesOn := patient
	if s.global {
		goesOn = s.task.OwnsBudget() || spent < globalAllowance*(len(s.scales)+1)
	}
	switch {
	case s.unbounded || s.best.Failed() || s.census.complete():
		return Enough
	case s.creep.waiting && !patient || !s.creep.waiting && s.scalesAreOversized():
		return Unfinished
	case !goesOn:
		return Enough
	case s.census.fewLeft(spent):
		return FewLeft
	case s.global && s.sweepDue():
		return SweepDue
	}
	return Again
}

func (s *Search) noteRound() {
	h := &s.history
	rival := s.round.rival
	h.rounds++
	if h.rounds == 1 {
		h.firstCost = s.task.Requests() - h.began
	}
	if s.verdict != merit.Known && s.verdict != merit.Unfinished {
		s.noteEnd(s.reached())
	}
	if h.rounds == 1 || s.round.resumed || s.merit.Beats(&s.best, rival) {
		h.fruitless = 0
		h.ending = s.verdict
		h.atWall = s.round.atWall
		s.creep = creep{waiting: s.creep.paused}
		return
	}
	h.fruitless++
	s.creep = creep{waiting: s.creep.waiting}
	*s.merit = *s.round.merit // weights and noise belong to the best point
}

// noteEnd records what the end of a whole descent says about the minima.
func (s *Search) noteEnd(p *problem.Point) {
	h := &s.history
	rival := s.round.rival
	if s.verdict == merit.Converged && s.merit.Noise == 0 && s.census.continuous {
		h.minima = append(h.minima, p)
	}
	switch {
	case h.rounds == 1 || s.round.resumed:
	case math.Abs(p.F-rival.F) > max(s.merit.Margin(s.best.F), anotherLevel*s.merit.Noise):
		h.signs++
	case h.ending == merit.Stalled: // two descents that stall at one level have found a minimum
		h.ending = merit.Converged
	}
}
