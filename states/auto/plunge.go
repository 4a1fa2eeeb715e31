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
)

// plunge watches for a pole. Near a minimum the gains die away, even at a kink; near a pole they do not.
type plunge struct {
	origin problem.Point // the first feasible point
	brink  problem.Point // where the last short stretch of the way began
}

// see notes that p takes the place of a best point that is feasible.
func (l *plunge) see(p, best *problem.Point, scales []float64) {
	if l.origin.X == nil {
		l.origin.Set(best)
		l.brink.Set(best)
	}
	isShort := func(from *problem.Point) bool {
		return merit.Distance(from.X, p.X, scales) < plungeWay*merit.Distance(l.origin.X, p.X, scales)
	}
	switch {
	case !isShort(best) || best.F-p.F < bottomGain*(l.brink.F-p.F):
		l.brink.Set(p)
	case !isShort(&l.brink):
		l.brink.Set(best)
	}
}

// leadsTo reports whether the objective plunged to the best point, by more than a margin that luck could explain.
func (l *plunge) leadsTo(best *problem.Point, margin float64) bool {
	return l.origin.X != nil && l.brink.F-best.F > max(plungeGain*(l.origin.F-best.F), margin)
}
