package auto

import (
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// incumbent is the best point so far, and what the way to it says about the objective.
type incumbent struct {
	best      problem.Point
	milestone problem.Point // the last point that beat the milestone before it by the merit's margin
	varies    bool          // some two points had different values
	unbounded bool
	pole      poleDetector
}

func newIncumbent() incumbent {
	var c incumbent
	c.best.Fail()
	c.milestone.Fail()
	return c
}

func (c *incumbent) begin(start *problem.Point) { c.best.Set(start) }

// see takes in a point, and reports whether it is a gain that matters.
func (c *incumbent) see(p *problem.Point, by *merit.Merit, scales []float64) (gained bool) {
	c.varies = c.varies || !p.Failed() && !c.best.Failed() && p.F != c.best.F
	if by.Feasible(&c.best) && by.Feasible(p) {
		c.pole.see(p, &c.best, scales)
	}
	if by.Prefers(p, &c.best) {
		c.best.Set(p)
	}
	gained = by.Beats(p, &c.milestone)
	if gained {
		c.milestone.Set(p)
	}
	return gained
}
