package auto

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// A descent resolves a variable to about 1e-8 of its scale, which is too coarse for one that ends this many times smaller.
	oversized = 1e4

	// A descent creeps if it is this many scales from the start, and in that many times n+1 evaluations it has moved
	// by the first share of its size and gained less than the second share of f.
	creepDistance = 10.0
	creepPeriod   = 30
	creepMove     = 0.2
	creepGain     = 0.02
)

// creep watches for a valley that leads away and levels off. Following it could take the whole budget, so the restarts
// go first, and are drawn around the start.
type creep struct {
	mark    problem.Point // the best point at the last look
	due     int           // the run's count of requests at the next
	paused  bool          // the running descent must stop
	waiting bool          // the best point is one at which a descent was paused
}

// lookForCreep pauses a descent that creeps, unless it has had its pause.
func (s *Search) lookForCreep() {
	c := &s.creep
	best := &s.best
	if s.task.Requests() < c.due || s.round.resumed || s.round.trial.rival != nil || !s.merit.Feasible(best) {
		return
	}
	c.paused = c.paused || c.mark.X != nil && s.census.continuous && c.mark.F-best.F < creepGain*math.Abs(best.F) &&
		merit.Distance(best.X, c.mark.X, s.scales) > creepMove && merit.Distance(best.X, s.task.Start, s.scales) > creepDistance
	c.mark.Set(best)
	c.due = s.task.Requests() + creepPeriod*(len(s.scales)+1)
}

// scalesAreOversized reports whether a far start or a wide box has left the best point with too few digits.
func (s *Search) scalesAreOversized() bool {
	for i, scale := range s.scales {
		if scale > oversized*merit.Size(s.task, i, s.best.X[i]) {
			return true
		}
	}
	return false
}

// Resume goes on from the best point, in scales that are no larger than it is.
func (s *Search) Resume() engine.Event {
	for i, scale := range s.scales {
		s.scales[i] = min(scale, merit.Size(s.task, i, s.best.X[i]))
	}
	s.restartFrom(s.best.Clone(), firstRadius)
	s.round.resumed = true
	s.history.minima = nil
	return engine.Done
}
