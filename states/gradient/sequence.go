package gradient

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
)

// The events of the test that ends a round.
const (
	Met        engine.Event = "met"
	NotMet     engine.Event = "not_met"
	Unfinished engine.Event = "unfinished"
	Stuck      engine.Event = "stuck"
)

// sequence is what the barrier and the penalty share: rounds of Newton's method, each with another weight.
type sequence struct {
	walk
	inner          *Inner
	weight, factor float64
	rounds         int
}

func newSequence(task *states.Task, settings engine.Settings) sequence {
	return sequence{walk: newWalk(task, settings), weight: settings.Real("weight"), factor: settings.Real("factor")}
}

// Round returns Newton's method for the present weight.
func (s *sequence) Round() *Inner {
	s.rounds++
	return s.inner.restart()
}

// Minimised passes on how the round ended.
func (s *sequence) Minimised(inner *Inner) engine.Event {
	switch {
	case inner.ending == NotFinite:
		return s.diverge()
	case inner.ending == Runaway:
		return s.stopUnbounded()
	case s.steps >= s.maxSteps:
		return s.reachLimit()
	}
	return engine.Done
}

// conclude ends the run if the weight has done its work, provided that the last round really found a minimum.
func (s *sequence) conclude(weightSuffices bool, message func() string) engine.Event {
	switch {
	case !weightSuffices:
		return NotMet
	case s.inner.ending == AtLimit:
		return Unfinished
	case !s.inner.isSettled():
		return s.stall(Stuck)
	}
	return s.stop(Met, states.Converged, message())
}

// Vars returns what watchers see.
func (s *sequence) Vars() engine.Vars {
	return s.vars(engine.Number("weight", s.weight), engine.Count("round", s.rounds))
}

// Outcome returns how the search stands.
func (s *sequence) Outcome() states.Outcome {
	if s.rounds == 0 {
		return s.outcome()
	}
	multipliers := make([]float64, len(s.here.Constraints))
	for k, c := range s.here.Constraints {
		multipliers[k] = s.inner.merit.multiplier(k, c)
	}
	return s.outcome(engine.List("multipliers", multipliers), engine.Number("weight", s.weight), engine.Count("rounds", s.rounds))
}
