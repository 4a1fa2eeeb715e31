package auto

import (
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// The objective plunges if the first share of all its gain came in the last so much of the way.
	plungeGain = 0.01
	plungeWay  = 1e-6
	// A gain below this share of that in the last stretch shows the bottom of a narrow well.
	bottomGain = 1e-6
	// The same shares for a point beside the best, which need not have been on the way.
	cliffGain = 0.1
	cliffWay  = 1e-4
)

// plunge watches for a pole. Near a minimum the gains die away, even at a kink; near a pole they do not.
type plunge struct {
	origin problem.Point // the first feasible point
	brink  problem.Point // where the last short stretch of the way began
	cliff  float64       // the largest rise beside the best point that stays below the origin, as a stand-in for failure does not
}

// see compares a feasible point with the best before it.
func (l *plunge) see(p, best *problem.Point, scales []float64) {
	if l.origin.X == nil {
		l.origin.Set(best)
		l.brink.Set(best)
	}
	within := func(share float64, from *problem.Point) bool {
		return merit.Distance(from.X, p.X, scales) < share*merit.Distance(l.origin.X, p.X, scales)
	}
	switch {
	case p.F >= best.F:
		if p.F-best.F > l.cliff && p.F < l.origin.F && within(cliffWay, best) {
			l.cliff = p.F - best.F
		}
	case !within(plungeWay, best) || best.F-p.F < bottomGain*(l.brink.F-p.F):
		l.brink.Set(p)
		l.cliff = 0
	case !within(plungeWay, &l.brink):
		l.brink.Set(best)
	}
}

// leadsTo reports whether the objective plunged to the best point, by more than a margin that luck could explain.
func (l *plunge) leadsTo(best *problem.Point, margin float64) bool {
	return l.origin.X != nil && l.brink.F-best.F > max(plungeGain*(l.origin.F-best.F), margin)
}

// steepBeside is [plunge.leadsTo] for a point that was reached in one leap. A mere jump looks the same.
func (l *plunge) steepBeside(best *problem.Point, margin float64) bool {
	return l.cliff > max(cliffGain*(l.origin.F-best.F), margin)
}
