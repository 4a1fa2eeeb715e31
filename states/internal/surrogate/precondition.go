package surrogate

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// One update stretches an axis by this power of its curvature, where 0.5 would go all the way. Tuned on the smooth class.
	updateRate = 0.09
	// A curvature counts as at least this fraction of the largest.
	minCurvature = 3e-3
	maxCondition = 1e12 // of the frame, in the variables' scales
)

// Preconditioner changes a set's coordinates, so that a round trust region follows a narrow valley.
type Preconditioner struct {
	eigen                       linear.Eigen
	forth, back, basis, inverse linear.Matrix
}

// NewPreconditioner returns one for n variables.
func NewPreconditioner(n int) *Preconditioner {
	return &Preconditioner{forth: linear.Zeros(n, n), back: linear.Zeros(n, n), basis: linear.Zeros(n, n), inverse: linear.Zeros(n, n)}
}

// UpdateBasis moves the coordinates a little toward those in which the Lagrangian curves equally in every direction.
// It adds shift to every curvature. The models stay the same functions.
func (p *Preconditioner) UpdateBasis(s *Set, multipliers []float64, shift float64, scales []float64) {
	s.LagrangianHessian(p.basis, 1, multipliers)
	if !p.eigen.Decompose(p.basis) {
		return
	}
	values := p.eigen.Values
	floor := minCurvature*max(-values[0], values[len(values)-1]) + tiny + shift
	meanLog := 0.0
	for i, v := range values {
		values[i] = math.Abs(v) + floor
		meanLog += math.Log(values[i]) / float64(len(values))
	}
	linear.Scale(values, math.Exp(-meanLog), values)
	p.eigen.Power(p.forth, -updateRate)
	p.eigen.Power(p.back, updateRate)
	p.basis.SetProduct(s.Basis, p.forth)
	p.inverse.SetProduct(p.back, s.Inverse)
	if !(conditionNumber(p.basis, p.inverse, scales) <= maxCondition) {
		return
	}
	s.Basis, p.basis = p.basis, s.Basis
	s.Inverse, p.inverse = p.inverse, s.Inverse
	s.transformModels(p.forth, p.back)
}

// conditionNumber estimates the condition number of a frame in units of the scales.
func conditionNumber(basis, inverse linear.Matrix, scales []float64) float64 {
	wide := 0.0
	narrow := 0.0
	for i, scale := range scales {
		for j := range scales {
			long := basis[i][j] / scale
			short := inverse[j][i] * scale
			wide += long * long
			narrow += short * short
		}
	}
	return math.Sqrt(wide*narrow) / float64(len(scales))
}

// transformModels follows a change of frame, where the symmetric forth leads from the new coordinates to the old.
func (s *Set) transformModels(forth, scratch linear.Matrix) {
	for _, p := range s.Samples {
		s.locate(p)
	}
	for _, q := range s.Outputs {
		copy(q.Gradient, forth.Apply(s.spare, q.Gradient))
		if q.Hessian != nil {
			scratch.SetProduct(q.Hessian, forth)
			q.Hessian.SetProduct(forth, scratch)
		}
	}
	s.stale = true
}
