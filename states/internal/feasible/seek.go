package feasible

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// The search for a point of the region makes at most this many draws, and fewer if a draw takes a large Jacobian.
	maxDraws     = 300
	minDraws     = 3
	drawnEntries = 100_000
	// The least violation is sought from this many of the best landings.
	minimaxStarts = 4
)

// Seek returns a point of the region, near x if it can, and otherwise the least violating one that it finds.
// It evaluates nothing but the constraints.
func (r *Region) Seek(x []float64) (found []float64, inside bool) {
	random := rand.New(rand.NewPCG(r.task.Random.Uint64(), 0))
	draws := min(maxDraws, max(minDraws, drawnEntries/(len(x)*(len(x)+len(r.cheap.Indexes)))))
	var landings []*problem.Point
	from := slices.Clone(x)
	for draw := range draws {
		landing := r.project(from)
		if landing.ok {
			return landing.x, true
		}
		if draw == 0 && r.HasSteps() {
			if nearest := r.nearestOnGrid(x, nodesToSeek); nearest != nil {
				return nearest, true
			}
		}
		landings = append(landings, &problem.Point{X: landing.x})
		from = r.draw(x, random)
	}
	least := r.project(r.leastViolating(landings))
	if least.ok {
		return least.x, true
	}
	return landings[0].X, false
}

// draw returns a point anywhere in the box. A variable without one gets a spread of any size from a tenth of its own.
func (r *Region) draw(around []float64, random *rand.Rand) []float64 {
	spread := 0.1 * math.Exp(2.5*random.ExpFloat64())
	x := linear.Gaussian(make([]float64, len(around)), random)
	for i, v := range around {
		x[i] = v + spread*x[i]*scale.Size(v, r.units[i])
		if scale.Boxed(r.task, i) && (spread > 1 || x[i] < r.task.Lower[i] || x[i] > r.task.Upper[i]) {
			x[i] = r.task.Lower[i] + random.Float64()*(r.task.Upper[i]-r.task.Lower[i])
		}
	}
	if !r.task.Snap(x) {
		return slices.Clone(around)
	}
	return x
}

// leastViolating improves the best few points, puts the least violating one first, and returns it.
func (r *Region) leastViolating(points []*problem.Point) []float64 {
	byViolation := func(a, b *problem.Point) int { return cmp.Compare(a.Violation, b.Violation) }
	r.score(points)
	slices.SortStableFunc(points, byViolation)
	if len(r.units) > MaxVariables {
		return points[0].X
	}
	if r.HasSteps() {
		r.loosenOnGrid(points[0])
	}
	for i, p := range points[:min(len(points), minimaxStarts)] {
		m := newMinimax(r.task, r.score, p, r.units)
		for m.Step() {
		}
		points[i] = m.at
	}
	slices.SortStableFunc(points, byViolation)
	return points[0].X
}

// score fills in the points as if the task had no objective, and no constraints but the cheap ones.
func (r *Region) score(points []*problem.Point) {
	for _, p := range points {
		p.Fail()
		if !r.task.Snap(p.X) {
			continue
		}
		values := r.values(p.X)
		if !linear.AllFinite(values) {
			continue
		}
		p.F = 0
		p.Violation = r.violation(values)
		p.Constraints = make([]float64, r.task.Inequalities+r.task.Equalities)
		for k, value := range values {
			p.Constraints[r.cheap.Indexes[k]] = value
		}
	}
}
