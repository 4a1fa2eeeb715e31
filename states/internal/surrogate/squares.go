package surrogate

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// Residuals get models of their own while their Hessians together have no more entries than this.
const maxResidualEntries = 200_000

// UsableResiduals returns the number of a point's residuals, if its objective is the sum of their squares.
func UsableResiduals(p *problem.Point) int {
	isSum := math.Abs(linear.Dot(p.Residuals, p.Residuals)-p.F) <= 1e-9*p.F
	if n := len(p.X); !isSum || len(p.Residuals)*n*n > maxResidualEntries {
		return 0
	}
	return len(p.Residuals)
}

// IsGaussNewton reports whether the objective's model is built from those of the residuals. That gives its curvature
// from n+1 points, as in the Gauss-Newton method. Noise is measured in the objective, so it rules this out.
func (s *Set) IsGaussNewton() bool {
	return s.options.SumOfSquares && s.options.Residuals > 0 && s.noise[0] == 0
}

// sumSquares makes the objective's model that of the sum of the squared residuals.
func (s *Set) sumSquares() {
	sum := &s.Models[0]
	if sum.Hessian == nil {
		sum.Hessian = linear.Zeros(len(sum.Gradient), len(sum.Gradient))
	}
	clear(sum.Gradient)
	sum.Hessian.Clear()
	for k, q := range s.Outputs[len(s.Models):] {
		twice := 2 * s.Centre.Residuals[k]
		linear.AddScaled(sum.Gradient, twice, q.Gradient)
		sum.Hessian.AddOuter(2, q.Gradient, q.Gradient)
		if q.Hessian != nil {
			sum.Hessian.AddScaled(twice, q.Hessian)
		}
	}
}
