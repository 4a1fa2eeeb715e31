package auto

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// A descent creeps if it is this many scales from the start, and in that many times n+1 evaluations it has moved by
// the first fraction of its size and gained less than the second fraction of f. They were chosen on fits of sums of
// exponentials, in which two terms can grow without end and cancel.
const (
	creepDistance = 10.0
	creepPeriod   = 30
	creepMove     = 0.2
	creepGain     = 0.02
)

// valleyDetector watches for a valley that leads away and levels off. Following it could take the whole budget, so
// the restarts go first, and are drawn around the start.
type valleyDetector struct {
	mark    problem.Point // the best point at the last look
	due     int           // the run's count of requests at the next
	paused  bool          // the running descent must stop
	waiting bool          // the best point is one at which a descent was paused
}

// look pauses the descent if it has crept to the best point since the last look.
func (v *valleyDetector) look(task *states.Task, best *problem.Point, scales []float64) {
	if task.Requests() < v.due {
		return
	}
	if v.mark.X != nil && !direct.HasGrid(task) {
		level := v.mark.F-best.F < creepGain*math.Abs(best.F)
		moving := scale.MaxDistance(best.X, v.mark.X, scales) > creepMove
		far := scale.MaxDistance(best.X, task.Start, scales) > creepDistance
		v.paused = v.paused || level && moving && far
	}
	v.mark.Set(best)
	v.due = task.Requests() + creepPeriod*(len(scales)+1)
}
