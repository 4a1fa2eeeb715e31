package auto

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/composite"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// round is the search from one point: the start, or a restart.
type round struct {
	rival     *problem.Point // the best point before it
	merit     *merit.Merit   // as it was then
	probation probation      // of a restart, which must beat that rival
	lastGain  int            // the run's count of requests then; 0 if it has made none
	failures  int            // starts that were drawn and failed
	resumed   bool           // it goes on from the best point
	confirms  bool           // it is the fresh descent that tests the answer
	known     bool           // it is heading for a minimum that was found before
}

func (s *Search) beginRound() {
	s.round = round{rival: s.best().Clone(), merit: s.merit.Clone()}
	s.descent = nil
	s.integers = nil
}

// BeginDescent starts the round's descent, in all the variables.
func (s *Search) BeginDescent() *Descent {
	s.descent = newDescent(s.from, s)
	s.descent.warm = s.warm && s.history.rounds == 0
	if s.round.confirms {
		s.descent.confirm(s.history.answer)
	}
	if s.seeksTrend() {
		s.descent.ignoreFormula()
	}
	return s.descent
}

// seeksTrend reports whether this restart should do without exact derivatives, as every second one does. They lead
// into the nearest dip, where models from long steps see the trend beneath. A fit is spared that cost until it shows
// signs of several minima. So is a problem with constraints, whose tolerance would let a less exact answer win.
func (s *Search) seeksTrend() bool {
	isExact := s.task.Formula != nil && len(s.task.Outputs()) == 0
	isDue := s.history.restarts > 0 && s.history.restarts%2 == 0 && !s.round.resumed
	constrained := s.task.Inequalities+s.task.Equalities > 0
	return isExact && isDue && (s.history.signs > 0 || !constrained && !composite.IsFit(s.task, s.best()))
}

// EndDescent notes where the descent stopped, and says why it did.
func (s *Search) EndDescent(d *Descent) engine.Event {
	s.last = d.ending
	s.history.rough = s.history.rough || d.rough
	s.noteUnbounded()
	if s.history.rounds == 0 {
		s.scales = d.from.Scales
		s.learnt = d.from
	}
	reason := s.dropReason()
	switch {
	case reason == Known:
		s.last.verdict = merit.Known
	case d.Choose() == Dropped && s.behind():
		s.last.verdict = merit.Unfinished
	}
	return reason
}

// noteUnbounded checks a descent's verdict that the objective is unbounded.
func (s *Search) noteUnbounded() {
	if s.last.verdict != merit.Unbounded {
		return
	}
	s.noteRunaway(s.last.point)
	if !s.incumbent.unbounded {
		s.last.verdict = merit.Stalled
	}
}

// noteRunaway believes a point that has run away only if it leads, and the objective is no sum of squares.
// Otherwise it has merely found an asymptote.
func (s *Search) noteRunaway(p *problem.Point) {
	if !s.merit.Beats(s.best(), p) && !composite.IsFit(s.task, s.best()) {
		s.incumbent.unbounded = true
	}
}

// Dropped reports whether the round must stop before its search has ended.
func (s *Search) Dropped() bool { return s.dropReason() != Ended }

func (s *Search) behind() bool { return s.round.probation.behind() }

// dropReason says why the round must stop, or returns [Ended] if it need not.
func (s *Search) dropReason() engine.Event {
	switch {
	case s.incumbent.unbounded || s.enumeration.complete():
		return Decided
	case s.round.known && s.round.probation.behind():
		return Known
	case s.round.probation.failed(s.task.Requests()):
		return Behind
	case s.options.global && s.history.rounds == 0 && s.descent != nil && s.descent.hasSlopesRunOut():
		return Behind
	case s.valley.paused:
		return Creeping
	}
	return Ended
}

// watchRound looks for the reasons to drop the round that take more than a glance.
func (s *Search) watchRound() {
	switch d := s.descent; {
	case s.round.probation.behind():
		if d != nil && d.turn.running != nil {
			p := d.standing()
			s.round.known = slices.ContainsFunc(s.history.minima, func(minimum *problem.Point) bool { return s.merit.Repeats(p, minimum, s.scales) })
		}
	case !s.round.resumed && s.merit.Feasible(s.best()):
		s.valley.look(s.task, s.best(), s.scales)
	}
}

// HasSteps says whether any variable is stepped.
func (s *Search) HasSteps() engine.Event { return engine.Answer(!s.enumeration.continuous) }

// BeginIntegers starts the search of the stepped variables, from where the descent stopped.
func (s *Search) BeginIntegers() *IntegerSearch {
	s.integers = newIntegerSearch(merit.Handover{Task: s.task, Merit: s.merit, Scales: s.scales}, s.descent, s)
	if s.round.confirms {
		s.integers.scales = s.from.Scales
		s.integers.anchor = s.history.answer // whose neighbours have been tried
		s.integers.anchor.point = s.round.rival
	}
	return s.integers
}

// EndIntegers notes where that search stopped.
func (s *Search) EndIntegers(z *IntegerSearch) engine.Event {
	s.last = z.ending
	s.history.rough = s.history.rough || z.anyRough
	s.noteUnbounded()
	return engine.Done
}
