package pareto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// Each fit moves the running mean of a variable's curvature by this fraction of the way.
	curvatureRate = 0.05
	// A curvature counts as at least this fraction of the largest.
	minCurvature = 1e-3
)

// curvatures is how sharply the objectives bend along each variable, over the last fits. The surrogate's own
// preconditioner follows one objective at one place, and here the centre jumps all over the front.
type curvatures struct {
	logs []float64 // the mean logarithm of each, relative to the largest
	fits int
}

// adaptScales takes in the last fit. Now and then it gives the variables scales in which the objectives bend equally.
func (s *Search) adaptScales() {
	c := &s.models.curvatures
	now := make([]float64, len(s.spans))
	for i, span := range s.spans {
		ratio := span / s.points.scales[i]
		for j, q := range s.models.objectives {
			if q.Hessian != nil {
				now[i] += math.Abs(q.Hessian[i][i]) * ratio * ratio / s.units.width[j]
			}
		}
	}
	largest := slices.Max(now)
	if largest == 0 || !linear.Finite(largest) {
		return
	}
	for i, v := range now {
		c.logs[i] += curvatureRate * (math.Log(v/largest+minCurvature) - c.logs[i])
	}
	c.fits++
	if c.fits%(len(now)+1) == 0 {
		mean := floats.Sum(c.logs) / float64(len(now))
		for i, span := range s.spans {
			s.rescale(i, span*math.Exp((mean-c.logs[i])/2))
		}
	}
}

// rescale gives variable i another scale. The models stay the same functions.
func (s *Search) rescale(i int, scale float64) {
	factor := scale / s.points.scales[i]
	s.points.scales[i] = scale
	s.points.version++
	set := s.models.set
	set.Basis[i][i] = scale
	set.Inverse[i][i] = 1 / scale
	for _, q := range set.Outputs {
		q.Gradient[i] *= factor
		for k := range q.Hessian {
			q.Hessian[i][k] *= factor
			q.Hessian[k][i] *= factor
		}
	}
}
