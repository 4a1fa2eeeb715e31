package auto

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// A search whose fresh descents have gained this many times in a row is not converging, and ends as stalled.
const maxConfirmations = 8

// confirmation is the test that an answer must pass to be called converged: a fresh descent from it, in scales that
// are measured there, finds nothing better.
type confirmation struct {
	passed   bool
	plateau  string // why passing may mean nothing
	attempts int
	probe    *scaleProbe // while the scales are being measured
}

// NeedsConfirming says whether the answer has yet to be tested by a fresh descent.
func (s *Search) NeedsConfirming() engine.Event {
	decided := s.best().Failed() || s.incumbent.unbounded || s.enumeration.complete() || s.atPole() || s.isConstant()
	return engine.Answer(!decided && !s.confirmation.passed && s.confirmation.attempts < maxConfirmations)
}

// isConstant reports whether all points had one value, and there is no constraint to tell them apart.
func (s *Search) isConstant() bool {
	return !s.incumbent.varies && s.task.Inequalities+s.task.Equalities == 0
}

func (s *Search) atPole() bool { return s.incumbent.pole.leadsTo(s.best(), s.merit.Margin(s.best().F)) }

// Rescale takes one step in measuring the variables' scales at the answer. After the last, the round's descent
// begins there in those scales, with nothing carried over from the models that ended there.
func (s *Search) Rescale() engine.Event {
	c := &s.confirmation
	if c.probe == nil {
		c.probe = newScaleProbe(s.task, s.merit, s.best().Clone(), s.scales)
	}
	if c.probe.step() {
		return Unfinished
	}
	s.merit.LimitVariation(c.probe.centre.F, c.probe.variation)
	s.beginAt(s.best().Clone(), firstRadius)
	s.from.Scales = c.probe.scales()
	s.round.resumed = true
	s.round.confirms = true
	c.probe = nil
	c.attempts++
	return engine.Done
}

// noteConfirmation records a fresh descent that found nothing better. It may also settle an answer that was in doubt.
func (s *Search) noteConfirmation() {
	s.confirmation.passed = true
	s.confirmation.plateau = s.last.plateau
	answer := &s.history.answer
	inDoubt := answer.verdict == merit.Stalled || answer.verdict == merit.Rough || answer.verdict == merit.Unfinished
	if inDoubt && (s.last.verdict == merit.Converged || s.last.verdict == merit.Noisy) {
		*answer = s.last
		return
	}
	*s.merit = *s.round.merit
}
