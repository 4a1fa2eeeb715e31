package auto

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/sweep"
)

// In a global search, sweeps and the descents from them get this share of the evaluations.
// Restarts near the best point get the rest.
const sweptShare = 0.7

func (s *Search) sweepDue() bool {
	if s.history.sweep == nil {
		s.history.sweep = sweep.New()
		return true
	}
	return float64(s.history.sweep.Settle()) < sweptShare*float64(s.task.Requests()-s.history.began-s.history.firstCost)
}

// BeginSweep starts a look over the whole box.
func (s *Search) BeginSweep() *sweep.Search {
	s.restartFrom(s.round.rival, firstRadius)
	return s.history.sweep.Resume(s.leg, s.history.minima)
}

// EndSweep makes the point that the sweep found the next start. The descent from it is a trial.
func (s *Search) EndSweep(part *sweep.Search) engine.Event {
	s.leg.Start, s.leg.Radius = part.Found()
	s.round.trial = trial{s.round.rival, s.task.Requests() + minAllowance*(len(s.scales)+1)}
	s.round.trial.see(s.leg.Start, s.merit)
	return engine.Done
}
