package composite

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/fsmrun/fsmrun/states/internal/expansion"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// exactRank is the share of the largest singular value below which rounding has decided a singular value.
const exactRank = 1e-14

// linearFit is a fit whose residuals are taken to be linear, solved by singular values. Unlike the subproblem it does
// not square the condition number.
type linearFit struct {
	jacobian linear.Matrix // of the weighted residuals, with each column of length 1, or 0
	lengths  []float64     // of the columns before that

	values     []float64     // falling
	directions linear.Matrix // the right singular vectors, a row each
	shares     []float64     // the component of the weighted residuals along each left singular vector
}

// newLinearFit reads a fit from an expansion that has been seeded with that many coordinates.
func newLinearFit(e *expansion.Expansion, coordinates int) (fit linearFit, ok bool) {
	fit.jacobian = linear.Zeros(len(e.Residuals), coordinates)
	e.Jacobian(fit.jacobian, e.Residuals)
	residuals := make([]float64, len(e.Residuals))
	fit.lengths = make([]float64, coordinates)
	for k, row := range fit.jacobian {
		weight := math.Sqrt(e.Weights[k])
		residuals[k] = weight * e.Tape.Operations[e.Residuals[k]].Value
		for i, v := range linear.Scale(row, weight, row) {
			fit.lengths[i] = math.Hypot(fit.lengths[i], v)
		}
	}
	dense := mat.NewDense(len(residuals), coordinates, nil)
	for k, row := range fit.jacobian {
		for i := range row {
			row[i] /= fit.lengths[i] + tiny
		}
		dense.SetRow(k, row)
	}
	var svd mat.SVD
	if !linear.Finite(linear.Norm(fit.lengths)) || !svd.Factorize(dense, mat.SVDThin) {
		return fit, false
	}
	var left, right mat.Dense
	svd.UTo(&left)
	svd.VTo(&right)
	fit.values = svd.Values(nil)
	for k := range fit.values {
		fit.directions = append(fit.directions, mat.Col(nil, k, &right))
		fit.shares = append(fit.shares, linear.Dot(mat.Col(nil, k, &left), residuals))
	}
	return fit, true
}

// rank counts the singular values above that share of the largest.
func (f *linearFit) rank(share float64) (rank int) {
	for rank < len(f.values) && f.values[rank] > share*f.values[0] {
		rank++
	}
	return rank
}

// step returns the Gauss-Newton step, and what it should take off the sum of squares.
func (f *linearFit) step() (step []float64, gain float64) {
	step = make([]float64, len(f.lengths))
	for k, share := range f.shares[:f.rank(exactRank)] {
		linear.AddScaled(step, -share/f.values[k], f.directions[k])
		gain += share * share
	}
	for i, length := range f.lengths {
		if length > 0 {
			step[i] /= length
		} else {
			step[i] = 0
		}
	}
	return step, gain
}
