// Package line holds the exact line search of the gradient, barrier and penalty methods, and the golden section
// that it runs.
package line

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
)

// The events of golden section.
const (
	NarrowEnough engine.Event = "narrow_enough"
	LeftLower    engine.Event = "left_lower"
	RightLower   engine.Event = "right_lower"
)

const (
	goldenShare = 1 / math.Phi
	maxCuts     = 200
)

// Golden is the data of a golden section. Its probes u < v lie inside the interval from a to b.
type Golden struct {
	value      func(float64) float64
	width      float64
	a, u, v, b float64
	atU, atV   float64
	cuts       int
	around     func() engine.Vars // what the search that runs it shows
}

// NewGolden returns the search for the minimum of value between a and b, to within width.
func NewGolden(value func(float64) float64, a, b, width float64) *Golden {
	return &Golden{value: value, width: width, a: a, b: b}
}

// Start evaluates both probes.
func (g *Golden) Start() engine.Event {
	g.probeLeft()
	g.probeRight()
	return engine.Done
}

// Compare says which probe is lower, unless the interval is narrow enough.
func (g *Golden) Compare() engine.Event {
	switch {
	case g.b-g.a <= g.width || g.cuts >= maxCuts:
		return NarrowEnough
	case g.atU <= g.atV:
		return LeftLower
	}
	return RightLower
}

// KeepLeft cuts off the part beyond the right probe.
func (g *Golden) KeepLeft() engine.Event {
	g.b = g.v
	g.v = g.u
	g.atV = g.atU
	g.cuts++
	g.probeLeft()
	return engine.Done
}

// KeepRight cuts off the part before the left probe.
func (g *Golden) KeepRight() engine.Event {
	g.a = g.u
	g.u = g.v
	g.atU = g.atV
	g.cuts++
	g.probeRight()
	return engine.Done
}

func (g *Golden) probeLeft() {
	g.u = g.b - goldenShare*(g.b-g.a)
	g.atU = g.value(g.u)
}

func (g *Golden) probeRight() {
	g.v = g.a + goldenShare*(g.b-g.a)
	g.atV = g.value(g.v)
}

// Vars returns what watchers see.
func (g *Golden) Vars() engine.Vars {
	var vars engine.Vars
	if g.around != nil {
		vars = g.around()
	}
	return append(vars,
		engine.Number("a", g.a), engine.Number("u", g.u), engine.Number("v", g.v), engine.Number("b", g.b),
		engine.Number("at_u", g.atU), engine.Number("at_v", g.atV), engine.Count("cuts", g.cuts))
}
