package model

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// Residuals get models of their own while their Hessians together have no more entries than this.
const maxResidualEntries = 200_000

// usableResiduals returns the number of a point's residuals, if its objective is the sum of their squares.
func usableResiduals(p *problem.Point) int {
	isSum := math.Abs(linear.Dot(p.Residuals, p.Residuals)-p.F) <= 1e-9*p.F
	if n := len(p.X); !isSum || len(p.Residuals)*n*n > maxResidualEntries {
		return 0
	}
	return len(p.Residuals)
}

// fitsResiduals reports whether the objective's model is built from those of the residuals. That gives its curvature
// from n+1 points, as in the Gauss-Newton method. Noise is measured in the objective, so it rules this out.
func (s *surrogate) fitsResiduals() bool { return len(s.outputs) > len(s.models) && s.noise[0] == 0 }

// sumSquares makes the objective's model that of the sum of the squared residuals.
func (s *surrogate) sumSquares() {
	sum := &s.models[0]
	if sum.hessian == nil {
		sum.hessian = linear.Zeros(len(sum.gradient), len(sum.gradient))
	}
	clear(sum.gradient)
	sum.hessian.Clear()
	for k, q := range s.outputs[len(s.models):] {
		twice := 2 * s.centre.Residuals[k]
		linear.AddScaled(sum.gradient, twice, q.gradient)
		sum.hessian.AddOuter(2, q.gradient, q.gradient)
		if q.hessian != nil {
			sum.hessian.AddScaled(twice, q.hessian)
		}
	}
}
