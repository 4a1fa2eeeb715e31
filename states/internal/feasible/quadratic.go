package feasible

import (
	"cmp"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	maxFitted = 150
	// The fit prefers slopes to curvature by this factor, so that few points give a plane.
	curvatureWeight = 1e-3
	fitRidge        = 1e-9
)

// quadratic is a model of one output, for a step in units from a centre.
type quadratic struct {
	value    float64
	gradient []float64
	hessian  linear.Matrix
}

func (q *quadratic) at(d []float64) float64 {
	return q.value + linear.Dot(q.gradient, d) + q.hessian.Form(d)/2
}

// exactModel returns the objective's Taylor polynomial, or nil if the task has none at the centre.
func (r *Region) exactModel(centre *problem.Point) *quadratic {
	n := len(centre.X)
	known := r.task.Derivatives
	q := &quadratic{centre.F, make([]float64, n), linear.Zeros(n, n)}
	hessian := make([]float64, n*n)
	if known == nil || known.Gradient == nil || known.Hessian == nil ||
		known.Gradient(0, centre.X, q.gradient) != nil || known.Hessian(0, centre.X, hessian) != nil {
		return nil
	}
	for i, unit := range r.units {
		q.gradient[i] *= unit
		for j, other := range r.units {
			q.hessian[i][j] = hessian[i*n+j] * unit * other
		}
	}
	return q
}

// fitModels fits the given outputs to the points nearest the centre, by the quadratics of least norm.
func (r *Region) fitModels(centre *problem.Point, points []*problem.Point, outputs []int) (models []*quadratic) {
	n := len(centre.X)
	points = slices.DeleteFunc(slices.Clone(points), (*problem.Point).Failed)
	slices.SortStableFunc(points, func(a, b *problem.Point) int {
		return cmp.Compare(r.distance(a.X, centre.X), r.distance(b.X, centre.X))
	})
	points = points[:min(len(points), maxFitted, (n+1)*(n+2))]
	reach := 0.0
	for _, p := range points {
		reach = max(reach, r.distance(p.X, centre.X))
	}
	moves := linear.Zeros(len(points), n)
	for a, p := range points {
		for i, unit := range r.units {
			moves[a][i] = (p.X[i] - centre.X[i]) / unit / cmp.Or(reach, 1)
		}
	}
	var factor linear.Cholesky
	isFitted := reach > 0 && factor.Factorize(kernel(moves), fitRidge)
	for _, output := range outputs {
		q := &quadratic{centre.Output(output), make([]float64, n), linear.Zeros(n, n)}
		models = append(models, q)
		if !isFitted {
			continue
		}
		changes := make([]float64, len(points))
		for a, p := range points {
			changes[a] = p.Output(output) - q.value
		}
		for a, weight := range factor.Solve(changes, changes) {
			linear.AddScaled(q.gradient, weight/reach, moves[a])
			q.hessian.AddOuter(2*curvatureWeight*weight/reach/reach, moves[a], moves[a])
		}
	}
	return models
}

func kernel(moves linear.Matrix) linear.Matrix {
	products := linear.Zeros(len(moves), len(moves))
	for a, u := range moves {
		for b, v := range moves {
			dot := linear.Dot(u, v)
			products[a][b] = dot + curvatureWeight*dot*dot
		}
	}
	return products
}

// convexify scales the model to size 1, and adds the least curvature that gives it one minimum. It returns the factor.
func (q *quadratic) convexify() *linear.Cholesky {
	const leastCurvature = 1e-5
	size := linear.Norm(q.gradient) + q.hessian.Norm()
	q.value = 0
	if size > 0 && size < math.Inf(1) {
		linear.Scale(q.gradient, 1/size, q.gradient)
		q.hessian.SetScaled(1/size, q.hessian)
	} else {
		clear(q.gradient)
		q.hessian.Clear()
	}
	factor := new(linear.Cholesky)
	shift := leastCurvature
	for !factor.Factorize(q.hessian, shift/2) {
		shift *= 2
	}
	q.hessian.AddDiagonal(shift)
	factor.Factorize(q.hessian, 0)
	return factor
}
