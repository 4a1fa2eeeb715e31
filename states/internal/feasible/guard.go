package feasible

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// A point that is outside an inequality by more than this share of its distance from the best point is mirrored inside.
const mirrorShare = 0.5

// guard answers each request from a point of the region, so that no method has to know about the region.
//
// Beyond an inequality it moves the point, as the gate does at a bound. A step that overshoots a little lands on the
// edge. A probe that points straight out is mirrored, since on the edge it would repeat the best point.
//
// Off an equality it leaves the point where it is, and gives it the objective of its projection. That function is
// smooth, and level across the equality, while the equality keeps its true value. So the models see a problem of full
// dimension with the same solutions. Points that all lay on the equality would not determine them.
type guard struct {
	*Region
	whole bool // it may move the stepped variables, as no other guard comes after it
	best  problem.Point
}

// Guard returns the region's task, changed so that it evaluates no point outside the region. It must start inside.
func (r *Region) Guard(start []float64) *states.Task { return r.guarded(start, true) }

// GuardPart is for a task in some of the variables of one that has a guard, which would move the others too.
func GuardPart(task *states.Task) *states.Task {
	if r := NewRegion(task); r.Guards() {
		return r.guarded(task.Start, false)
	}
	return task
}

func (r *Region) guarded(start []float64, whole bool) *states.Task {
	g := &guard{Region: r, whole: whole}
	g.best.Fail()
	g.best.X = slices.Clone(start)
	return r.task.Intercepting(g.evaluate).From(start)
}

func (g *guard) evaluate(points []*problem.Point) {
	measured := make([]*problem.Point, len(points))
	for i, p := range points {
		measured[i] = &problem.Point{X: slices.Clone(p.X)}
		if g.task.Snap(p.X) && !g.task.Refused() {
			measured[i].X = slices.Clone(g.standIn(p.X))
		}
	}
	g.task.EvaluateAll(measured)
	for i, p := range points {
		g.answer(p, measured[i])
	}
}

// standIn returns the point to evaluate for x, and moves x to where the method should believe that it was.
func (g *guard) standIn(x []float64) []float64 {
	landing := g.project(x)
	switch {
	case !landing.ok && !g.whole:
		return x
	case !landing.ok:
		copy(x, g.rescue(x))
		return x
	case !landing.blocked:
		return landing.x
	}
	offset := g.offEqualities(landing.x, g.values(x))
	inside := g.mirror(g.place(x, -1, offset), landing.x)
	copy(x, g.place(inside, 1, offset))
	if g.task.Clip(x) {
		copy(x, inside)
	}
	return inside
}

// mirror returns the image of a point in its projection, if it is far enough outside for that, and else the projection.
func (g *guard) mirror(outside, edge []float64) []float64 {
	if g.distance(outside, edge) <= mirrorShare*g.distance(edge, g.best.X) {
		return edge
	}
	image := linear.Scale(make([]float64, len(edge)), 2, edge)
	linear.AddScaled(image, -1, outside)
	if g.task.Snap(image) {
		if landing := g.project(image); landing.ok {
			return landing.x
		}
	}
	return edge
}

// rescue finds a point of the region where Newton's method does not: on the grid, or else on the way to the best point.
func (g *guard) rescue(x []float64) []float64 {
	if g.HasSteps() {
		if nearest := g.nearestOnGrid(x, nodesToRepair); nearest != nil {
			return nearest
		}
	}
	between := slices.Clone(x)
	for range maxHalvings {
		for i, v := range g.best.X {
			between[i] = between[i]/2 + v/2
		}
		g.task.Snap(between)
		if landing := g.project(between); landing.ok {
			return landing.x
		}
	}
	return g.best.X
}

// answer gives p the results of the point that was measured in its place, and the true values of the equalities.
func (g *guard) answer(p, measured *problem.Point) {
	if measured.Beats(&g.best, g.task.Tolerance) {
		g.best.Set(measured)
	}
	x := slices.Clone(p.X)
	p.Set(measured)
	copy(p.X, x)
	if p.Failed() || slices.Equal(x, measured.X) {
		return
	}
	if len(measured.Raw) > 0 {
		g.task.Score(p, measured.Raw) // so that the point agrees with the formula, for a method that uses that
		if !p.Failed() {
			return
		}
		p.Set(measured)
		copy(p.X, x)
	}
	values := g.values(x)
	if !linear.AllFinite(values) {
		p.Fail()
		return
	}
	isOnStandIn := g.whole || g.project(x).ok
	for k, value := range values {
		if k < g.inequalities && isOnStandIn {
			continue
		}
		p.Constraints[g.cheap.Indexes[k]] = value
		if !g.cheap.Met(k, x, value) {
			p.Violation = max(p.Violation, g.excess(k, value), math.Nextafter(g.task.Tolerance, math.Inf(1)))
		}
	}
}
