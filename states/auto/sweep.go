package auto

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/sweep"
)

// In a global search, sweeps and the descents from them get this share of the evaluations.
// Restarts near the best point get the rest.
const sweptShare = 0.7

func (s *Search) sweepDue() bool {
	if s.sweep == nil {
		s.sweep = sweep.New()
		return true
	}
	return float64(s.sweep.Settle()) < sweptShare*float64(s.task.Requests()-s.history.began-s.history.firstCost)
}

// BeginSweep starts a look over the whole box.
func (s *Search) BeginSweep() *sweep.Search {
	s.beginAt(s.round.rival, firstRadius)
	return s.sweep.Resume(s.from, s.history.minima)
}

// EndSweep makes the point that the sweep found the next start. The descent from it is on probation.
func (s *Search) EndSweep(part *sweep.Search) engine.Event {
	start, radius := part.Found()
	s.restartAt(start, radius, s.budget(minAllowance))
	return engine.Done
}
