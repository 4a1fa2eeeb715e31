package composite

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/expansion"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// attemptLength is the iterations after which an attempt at a separable fit gives way to the other.
const attemptLength = 100

// attempts are the descents on a formula. Most problems get one. A fit that has linear parameters, and whose first
// descent does not soon reach a confirmed minimum, gets a second from the same start in which those parameters always
// take their best values. That crosses plateaus and long curved valleys with ease, but is not the first choice,
// because it more often leaps to a minimum that is far from the start and worse.
type attempts struct {
	start    *problem.Point
	isLinear []bool         // the parameters that the second attempt eliminates; nil if there is to be none
	rival    *problem.Point // where the first attempt stopped, while the second runs
	began    int            // the iteration at which the present attempt did

	verdict merit.Verdict // of the attempt that has just ended
	message string
	plateau bool // it ended where no variable has an effect, or on the way to an asymptote
}

// beginAttempts is called when the start has been expanded.
func (s *Search) beginAttempts() {
	p := s.sub
	s.attempts.start = s.run.Point.Clone()
	s.beginAttempt(nil)
	if !p.IsFit() || p.HasKinks() || s.run.Constrained() {
		return
	}
	switch isLinear := p.LinearVariables(); {
	case !slices.Contains(isLinear, false):
		s.exact.isLinear = isLinear
	case slices.Contains(isLinear, true):
		s.attempts.isLinear = isLinear
	}
}

func (s *Search) beginAttempt(isLinear []bool) {
	s.attempts.began = s.run.Iterations
	s.exact = newExactRegion(s.task.Dimension(), s.run.Radius)
	copy(s.exact.isLinear, isLinear)
	s.sub.order = expansion.Order(!s.sub.IsFit())
}

// attemptIsOverdue reports whether the present attempt has had its turn, and the other should go on.
func (s *Search) attemptIsOverdue() bool {
	a := &s.attempts
	return s.run.Iterations-a.began >= attemptLength && (a.isLinear != nil || s.isBehindRival())
}

func (s *Search) isBehindRival() bool {
	return s.attempts.rival != nil && s.attempts.rival.F < s.run.Point.F
}

// endAttempt notes why the present attempt can go no further.
func (s *Search) endAttempt(verdict merit.Verdict, message string) engine.Event {
	s.attempts.verdict = verdict
	s.attempts.message = message
	s.attempts.plateau = false
	return Ended
}

// endOnPlateau ends where the derivatives vanish. It is confirmed if values far from there show the plateau too.
func (s *Search) endOnPlateau(message string, confirmed bool) engine.Event {
	s.endAttempt(merit.Flat, message)
	s.attempts.plateau = confirmed
	return Ended
}

// Plateau says why the point at which the search ended may be no optimum, although no step from it gains.
// It is empty if there is no such doubt.
func (s *Search) Plateau() string {
	if s.attempts.plateau && s.Report().Verdict == merit.Flat {
		return s.attempts.message
	}
	return ""
}

// Conclude begins the second attempt if one is due, or goes back to the first if that did better. Otherwise it ends.
func (s *Search) Conclude() engine.Event {
	a := &s.attempts
	switch {
	case a.isLinear != nil && a.verdict != merit.Converged:
		a.rival = s.run.Point.Clone()
		s.run.Point.Set(a.start)
		s.beginAttempt(a.isLinear)
		a.isLinear = nil
		s.fitLinear()
	case s.isBehindRival():
		s.run.Point.Set(a.rival)
		s.beginAttempt(nil)
		a.rival = nil
	default:
		return s.run.Stop(a.verdict, a.message)
	}
	return Again
}

// fitLinear gives the linear parameters their best values. While those are far off, every step would seem a success.
func (s *Search) fitLinear() {
	s.formula.expand(&s.sub.Expansion, s.run.Point.X, nil)
	s.exact.measure(s)
	s.trial.Set(s.run.Point)
	s.correct()
	s.run.Point.Set(&s.trial)
}
