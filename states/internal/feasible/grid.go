package feasible

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// The nodes that a branch-and-bound search may visit: to repair one request, to choose points, and for a first point.
const (
	nodesToRepair = 20_000
	nodesToChoose = 400_000
	nodesToSeek   = 8_000_000
)

// maxRemembered limits the points that [Region.Promising] reads from the archive. It takes the newest.
const maxRemembered = 10_000

// nearestOnGrid returns the point of the region that is nearest to x, as far as that many nodes show, or nil.
func (r *Region) nearestOnGrid(x []float64, nodes int) []float64 {
	return r.nearestWithin(x, 0, nodes)
}

// nearestWithin lets each constraint be broken by the slack.
func (r *Region) nearestWithin(x []float64, slack float64, nodes int) []float64 {
	if len(x) > MaxVariables {
		return nil
	}
	distance := &quadratic{gradient: make([]float64, len(x)), hessian: linear.Identity(len(x))}
	found := r.branchAndBound(goal{centre: x, objective: distance, count: 1, nodes: nodes, slack: slack})
	if len(found) == 0 {
		return nil
	}
	return found[0]
}

// loosenOnGrid moves p to a less violating point of the grid, by bisection on the violation that is allowed.
func (r *Region) loosenOnGrid(p *problem.Point) {
	const bisections = 20
	hopeless := 0.0
	for range bisections {
		slack := (hopeless + p.Violation) / 2
		if math.IsInf(slack, 1) {
			return
		}
		if x := r.nearestWithin(p.X, slack, nodesToRepair); x != nil {
			p.X = x
			r.score([]*problem.Point{p})
		} else {
			hopeless = slack
		}
	}
}

// Promising returns up to count points of the region whose stepped variables have values that were never evaluated
// together, the most promising first. It judges them by the objective's derivatives at the centre, or else by models
// of the points evaluated so far.
func (r *Region) Promising(centre *problem.Point, count int) [][]float64 {
	if len(centre.X) > MaxVariables {
		return nil
	}
	var points []*problem.Point
	for p := range r.task.Known(max(0, r.task.Mark()-maxRemembered)) {
		points = append(points, p.Clone())
	}
	outputs := []int{0}
	for k := range r.task.Inequalities {
		if _, isCheap := slices.BinarySearch(r.cheap.Indexes, k); !isCheap {
			outputs = append(outputs, 1+k)
		}
	}
	g := goal{centre: centre.X, objective: r.exactModel(centre), count: count, nodes: nodesToChoose, tried: map[string]bool{}}
	if g.objective == nil || len(outputs) > 1 {
		models := r.fitModels(centre, points, outputs)
		g.objective = models[0]
		g.inequalities = models[1:]
	}
	isPure := slices.Min(r.task.Step) > 0
	for _, p := range points {
		if isPure || p.Violation <= r.task.Tolerance || p.Failed() {
			g.tried[r.gridKey(p.X)] = true
		}
	}
	return r.branchAndBound(g)
}

// gridKey is the same for two points just if their stepped variables are.
func (r *Region) gridKey(x []float64) string {
	var key []byte
	for i, step := range r.task.Step {
		if step > 0 {
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x[i]))
		}
	}
	return string(key)
}
