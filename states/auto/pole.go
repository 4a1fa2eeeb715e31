package auto

import (
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// A pole is suspected if the first fraction of all the gain came in the last so much of the way.
	poleGain = 0.01
	poleWay  = 1e-6
	// A gain below this fraction of that in the last stretch shows the bottom of a narrow well.
	bottomGain = 1e-6
	// The same fractions for a point beside the best, which need not have been on the way.
	riseGain = 0.1
	riseWay  = 1e-4
)

// poleDetector watches for a pole. Near a minimum the gains die away, even at a kink; near a pole they do not.
type poleDetector struct {
	origin   problem.Point // the first feasible point
	approach problem.Point // where the last short stretch of the way began
	rise     float64       // the largest rise beside the best point that stays below the origin, as a stand-in for failure does not
}

// see compares a feasible point with the best before it.
func (d *poleDetector) see(p, best *problem.Point, scales []float64) {
	if d.origin.X == nil {
		d.origin.Set(best)
		d.approach.Set(best)
	}
	within := func(fraction float64, from *problem.Point) bool {
		return scale.MaxDistance(from.X, p.X, scales) < fraction*scale.MaxDistance(d.origin.X, p.X, scales)
	}
	switch {
	case p.F >= best.F:
		if p.F-best.F > d.rise && p.F < d.origin.F && within(riseWay, best) {
			d.rise = p.F - best.F
		}
	case !within(poleWay, best) || best.F-p.F < bottomGain*(d.approach.F-p.F):
		d.approach.Set(p)
		d.rise = 0
	case !within(poleWay, &d.approach):
		d.approach.Set(best)
	}
}

// leadsTo reports whether the objective fell as at a pole to the best point, by more than a margin that luck could explain.
func (d *poleDetector) leadsTo(best *problem.Point, margin float64) bool {
	return d.origin.X != nil && d.approach.F-best.F > max(poleGain*(d.origin.F-best.F), margin)
}

// steepBeside is [poleDetector.leadsTo] for a point that was reached in one leap. A mere jump looks the same.
func (d *poleDetector) steepBeside(best *problem.Point, margin float64) bool {
	return d.rise > max(riseGain*(d.origin.F-best.F), margin)
}
