package auto

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// In noise, two descents have found different minima if their values are this many standard deviations apart.
	anotherLevel = 30.0
	// A global search that no budget would end stops after this many times n+1 evaluations, the default budget.
	globalAllowance = 2000
)

// Review counts the restarts that gained nothing, and decides whether another is worth its cost.
func (s *Search) Review() engine.Event {
	s.noteRound()
	s.history.restartedBefore = s.history.restartedBefore || s.wasRestartedBefore()
	s.beginRound()
	spent := s.task.Requests() - s.history.began
	allowed := s.history.restarts < s.options.restarts
	patient := allowed && s.history.patient() && !s.history.restartedBefore
	goesOn := patient
	if s.options.global {
		goesOn = allowed && (s.task.OwnsBudget() || spent < s.budget(globalAllowance))
	}
	switch {
	case s.incumbent.unbounded || s.best().Failed() || s.enumeration.complete():
		return Enough
	case s.valley.waiting && !patient || !s.valley.waiting && oversized(s.task, s.scales, s.best().X):
		return Unfinished
	case !goesOn:
		return Enough
	case s.enumeration.fewLeft(spent):
		return FewLeft
	case s.options.global && s.sweepDue():
		return SweepDue
	}
	return Again
}

func (s *Search) noteRound() {
	h := &s.history
	h.rounds++
	if h.rounds == 1 {
		h.firstCost = s.task.Requests() - h.began
		h.costOfAnswer = max(0, s.round.lastGain-h.began)
	}
	if s.last.verdict != merit.Known && s.last.verdict != merit.Unfinished {
		s.noteEnd()
	}
	switch won := s.merit.Beats(s.best(), s.round.rival); {
	case s.round.confirms && !won:
		s.noteConfirmation()
	case s.round.confirms:
		h.answer = s.last
	case h.rounds == 1 || s.round.resumed || won:
		h.fruitless = 0
		h.answer = s.last
		s.valley = valleyDetector{waiting: s.valley.paused}
	default:
		h.fruitless++
		s.valley = valleyDetector{waiting: s.valley.waiting}
		*s.merit = *s.round.merit // weights and noise belong to the best point
	}
}

// noteEnd records what a descent that ran to its end says about the minima.
func (s *Search) noteEnd() {
	h := &s.history
	end := s.last.point
	if s.last.verdict == merit.Converged && s.merit.Noise == 0 && s.enumeration.continuous && !s.round.confirms {
		h.noteMinimum(end, s.merit, s.scales)
	}
	switch {
	case h.rounds == 1 || s.round.resumed:
	case math.Abs(end.F-s.round.rival.F) > max(s.merit.Margin(s.best().F), anotherLevel*s.merit.Noise):
		h.signs++
	case h.answer.verdict == merit.Stalled: // two descents that stall at one level have found a minimum
		h.answer.verdict = merit.Converged
	}
}

// Resume goes on from the best point, in scales that are no larger than it is.
func (s *Search) Resume() engine.Event {
	for i, unit := range s.scales {
		s.scales[i] = min(unit, scale.Unit(s.task, i, s.best().X[i]))
	}
	s.beginAt(s.best().Clone(), firstRadius)
	s.round.resumed = true
	s.history.minima = nil
	return engine.Done
}
