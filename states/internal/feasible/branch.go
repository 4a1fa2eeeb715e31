package feasible

import (
	"cmp"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// A row may be missed by this much, in units, and a grid's value by this share of a step. Each point is then checked exactly.
	rowSlack  = 1e-6
	stepSlack = 1e-6
	// The ceiling on the cost starts at the first number, and grows by the second until enough points are found.
	firstCeiling  = 1e-6
	ceilingGrowth = 2
	maxCeiling    = 1e15
	// One ceiling may take this share of the nodes that are left. A higher one lets a point be found sooner, if a worse one.
	passShare = 3
	// Checking a point counts as this many nodes, and projecting its continuous variables as that many for each variable.
	nodesPerCheck      = 3
	nodesPerProjection = 30
)

// tree is a depth-first branch-and-bound search of the stepped variables, with the values of each in order of cost,
// as in the closest-point search of Schnorr and Euchner (1994). The linear constraints narrow each one's range.
type tree struct {
	*Region
	goal
	*relaxation

	d, x    []float64     // the choices so far, as a step in units and as values
	shift   []float64     // d less the optimum, in the order of choosing
	sums    linear.Matrix // at each depth, the part of each row that is settled
	least   linear.Matrix // at each depth, the least and the most that the remaining variables can add to each row
	most    linear.Matrix
	ceiling float64
	pruned  bool // the ceiling cut off some branch
	left    int  // nodes in this pass
	found   []candidate
}

type candidate struct {
	x    []float64
	key  string
	cost float64
}

// branchAndBound returns the best points of the region by the goal's model, as far as its nodes reach.
func (r *Region) branchAndBound(g goal) (points [][]float64) {
	t := &tree{Region: r, goal: g, relaxation: r.relax(g)}
	if t.relaxation == nil {
		return nil
	}
	t.prepare()
	nodes := g.nodes
	for t.ceiling = firstCeiling; t.ceiling < maxCeiling && nodes > passShare*len(t.x); t.ceiling *= ceilingGrowth {
		t.pruned = false
		t.left = nodes / passShare
		nodes -= t.left
		t.branch(0, 0)
		nodes += t.left
		isComplete := t.left > 0
		if isComplete && !t.pruned || len(t.found) == g.count && (!isComplete || t.found[g.count-1].cost <= t.ceiling) {
			break
		}
		if !isComplete {
			t.ceiling *= ceilingGrowth
		}
	}
	for _, c := range t.found {
		points = append(points, c.x)
	}
	return points
}

func (t *tree) prepare() {
	n := len(t.order)
	t.d = make([]float64, n)
	t.x = make([]float64, n)
	t.shift = make([]float64, n)
	t.sums = linear.Zeros(n+1, len(t.rows))
	t.least = linear.Zeros(n+1, len(t.rows))
	t.most = linear.Zeros(n+1, len(t.rows))
	for k, row := range t.rows {
		t.sums[0][k] = row.Offset
		for depth, i := range slices.Backward(t.order) {
			var down, up float64
			if slope := row.Normal[i] / t.units[i]; slope != 0 {
				down = slope * (t.task.Lower[i] - t.centre[i])
				up = slope * (t.task.Upper[i] - t.centre[i])
			}
			t.least[depth][k] = t.least[depth+1][k] + min(down, up)
			t.most[depth][k] = t.most[depth+1][k] + max(down, up)
		}
	}
}

// branch tries the values of one variable, outward from its cheapest, on each side until the cost is too high.
func (t *tree) branch(depth int, cost float64) {
	if depth == t.stepped {
		t.check()
		return
	}
	i := t.order[depth]
	step := t.task.Step[i]
	diagonal := t.factor[depth][depth]
	earlier := linear.Dot(t.factor[depth][:depth], t.shift[:depth])
	shiftOf := func(count float64) float64 { return (count*step-t.centre[i])/t.units[i] - t.optimum[i] }
	first, last := t.counts(depth)
	costOf := func(count float64) float64 {
		if count < first || count > last {
			return math.Inf(1)
		}
		square := earlier + diagonal*shiftOf(count)
		return cost + square*square/2 + t.reducedCosts[i]*shiftOf(count)
	}
	cheapest := t.centre[i] + t.units[i]*(t.optimum[i]-earlier/diagonal-t.reducedCosts[i]/diagonal/diagonal)
	below := min(max(math.Floor(cheapest/step), first-1), last)
	above := below + 1
	for t.left > 0 {
		t.left--
		count := above
		if costOf(below) <= costOf(above) {
			count = below
			below--
		} else {
			above++
		}
		if t.isTooDear(costOf(count)) {
			return
		}
		t.choose(depth, count*step)
		if !t.isTooDear(costOf(count) + t.unusedSlack(depth+1)) {
			t.branch(depth+1, costOf(count))
		}
	}
}

// counts returns the first and the last multiple of its step that a variable can take, given the bounds and the rows.
func (t *tree) counts(depth int) (first, last float64) {
	i := t.order[depth]
	lower := math.Inf(-1)
	upper := math.Inf(1)
	for k, row := range t.rows {
		slope := row.Normal[i]
		if slope == 0 {
			continue
		}
		from := math.Copysign(math.Inf(1), -slope)
		to := (rowSlack - t.sums[depth][k] - t.least[depth+1][k]) / slope
		if row.Equal {
			from = (-rowSlack - t.sums[depth][k] - t.most[depth+1][k]) / slope
		}
		lower = max(lower, min(from, to))
		upper = min(upper, max(from, to))
	}
	lower = max(t.task.Lower[i], t.centre[i]+lower*t.units[i])
	upper = min(t.task.Upper[i], t.centre[i]+upper*t.units[i])
	return math.Ceil(lower/t.task.Step[i] - stepSlack), math.Floor(upper/t.task.Step[i] + stepSlack)
}

func (t *tree) choose(depth int, value float64) {
	i := t.order[depth]
	t.x[i] = value
	t.d[i] = (value - t.centre[i]) / t.units[i]
	t.shift[depth] = t.d[i] - t.optimum[i]
	for k, row := range t.rows {
		t.sums[depth+1][k] = t.sums[depth][k] + row.Normal[i]*t.d[i]
	}
}

// unusedSlack returns the cost of the slack that the remaining variables can no longer take up.
func (t *tree) unusedSlack(depth int) (cost float64) {
	for k, row := range t.rows {
		if slack := -t.sums[depth][k] - t.most[depth][k]; slack > 0 && !row.Equal {
			cost += row.Multiplier * slack
		}
	}
	return cost
}

func (t *tree) isTooDear(cost float64) bool {
	switch {
	case !(cost < math.Inf(1)) || len(t.found) == t.count && cost >= t.found[t.count-1].cost:
		return true
	case cost > t.ceiling:
		t.pruned = true
		return true
	}
	return false
}

// check gives the continuous variables their best values, and keeps the point if it is in the region and among the best.
func (t *tree) check() {
	t.left -= nodesPerCheck
	for depth := t.stepped; depth < len(t.order); depth++ {
		i := t.order[depth]
		shift := -(linear.Dot(t.factor[depth][:depth], t.shift[:depth]) + t.reducedCosts[i]/t.factor[depth][depth]) / t.factor[depth][depth]
		t.choose(depth, linear.Clamp(t.centre[i]+t.units[i]*(t.optimum[i]+shift), t.task.Lower[i], t.task.Upper[i]))
	}
	x := t.admit(slices.Clone(t.x))
	if x == nil {
		return
	}
	for i, unit := range t.units {
		t.d[i] = (x[i] - t.centre[i]) / unit
	}
	c := candidate{x, t.gridKey(x), t.objective.at(t.d) - t.value}
	if t.tried[c.key] || slices.ContainsFunc(t.found, func(other candidate) bool { return other.key == c.key }) ||
		slices.ContainsFunc(t.goal.inequalities, func(q *quadratic) bool { return q.at(t.d) > 0 }) {
		return
	}
	place, _ := slices.BinarySearchFunc(t.found, c, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
	t.found = slices.Insert(t.found, place, c)
	t.found = t.found[:min(len(t.found), t.count)]
}

// admit returns x, or the point of the region to which its continuous variables can move, or else nil.
func (t *tree) admit(x []float64) []float64 {
	switch {
	case !t.task.Snap(x):
	case t.slack > 0:
		if t.violation(t.values(x)) <= t.slack {
			return x
		}
	case t.Contains(x):
		return x
	case t.stepped < len(x):
		t.left -= nodesPerProjection * len(x)
		if landing := t.project(x); landing.ok {
			return landing.x
		}
	}
	return nil
}
