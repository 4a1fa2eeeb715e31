package bundle

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/secant"
)

// These values are our own choice.
const (
	// Two cuts are taken to lie on one smooth piece if their defect is below this.
	maxDefect = 0.06
	// One BFGS update takes at most this fraction off the curvature along its step. Powell's 0.8 is for smooth functions.
	maxCurvatureLoss = 0.3

	// To share a Hessian, two cuts must have a smaller defect, and gradients that differ by less than this fraction.
	maxPieceDefect = 0.02
	maxPieceChange = 0.3
	// A piece's Hessian is fitted to its secant conditions in this many passes.
	fittingPasses = 5
	// Above this many variables a Hessian for each piece takes too much memory, and too many cuts to be of use.
	maxPieceVariables = 64

	// A step that achieves this fraction of its predicted reduction divides the metric by at least minSoftening.
	// One that goes uphill multiplies it by at least minStiffening.
	softeningRatio = 0.5
	minSoftening   = 2.0
	minStiffening  = 1.2
)

// metric is the matrix B of the proximal term ½·dᵀB·d. It learns only from cuts on one smooth piece: across a kink the
// change of the gradient is no curvature, and is left to the cuts.
type metric struct {
	b     linear.Matrix
	frame merit.Frame
	pair  secant.Pair
}

func newMetric(frame merit.Frame) metric {
	n := len(frame.Inverse)
	return metric{linear.Zeros(n, n), frame, secant.NewPair(n, n)}
}

// reset makes B a multiple of the identity.
func (m *metric) reset(curvature float64) {
	m.b.Clear()
	m.b.AddDiagonal(curvature)
}

// rescale is the proximity control, after a line search that ended at alpha times a step with that ratio.
func (m *metric) rescale(ratio, alpha float64) {
	switch {
	case ratio > softeningRatio:
		m.b.SetScaled(1/max(alpha, minSoftening), m.b)
	case ratio < 0:
		m.b.SetScaled(max(1/math.Sqrt(alpha), minStiffening), m.b)
	}
}

// secant returns the step s between two cuts with the change y of the Lagrangian's gradient, valid until the next call.
// The defect |(Δf − gᵀs)/sᵀy − ½| is 0 for a quadratic. Without multipliers the Lagrangian is the objective.
func (m *metric) secant(from, to *cut, multipliers []float64) (pair secant.Pair, defect float64) {
	s := m.frame.Offset(m.pair.S, to.x, from.x)
	y := m.pair.Y
	clear(y)
	linearisationError := 0.0
	for o := range 1 + len(multipliers) {
		weight := 1.0
		if o > 0 {
			weight = multipliers[o-1]
		}
		if weight != 0 {
			linear.AddScaled(y, weight, to.gradients[o])
			linear.AddScaled(y, -weight, from.gradients[o])
			linearisationError += weight * (to.values[o] - from.values[o] - linear.Dot(from.gradients[o], s))
		}
	}
	return m.pair, math.Abs(linearisationError/linear.Dot(y, s) - 0.5)
}

// update makes a damped BFGS update from the newest cut and an older one on the same smooth piece, if there is one.
func (m *metric) update(b *bundle, multipliers []float64) {
	var partner *cut
	best := math.Inf(1)
	for _, c := range b.older() {
		// A kink halfway has no defect either, but it changes the gradient more than a piece's own curvature does.
		pair, defect := m.secant(c, b.newest(), multipliers)
		if score := defect * linear.Norm(pair.Y); defect < maxDefect && score < best {
			partner = c
			best = score
		}
	}
	if partner != nil {
		pair, _ := m.secant(partner, b.newest(), multipliers)
		pair.DampedBFGS(m.b, maxCurvatureLoss)
	}
}

// fitPiece gives the newest cut, and the others on its smooth piece of the objective, a Hessian that fits them all, by
// Powell's symmetric Broyden update. As in the bundle-Newton method, such cuts stay accurate along a curved kink.
func (m *metric) fitPiece(b *bundle) {
	if len(m.b) > maxPieceVariables {
		return
	}
	newest := b.newest()
	piece, closest := m.samePiece(b)
	if closest == nil {
		return
	}
	newest.hessian = closest.hessian.Clone()
	if newest.hessian == nil {
		newest.hessian = linear.Zeros(len(m.b), len(m.b))
	}
	for range fittingPasses {
		for _, c := range piece {
			pair, _ := m.secant(c, newest, nil)
			pair.PSB(newest.hessian)
			c.hessian = newest.hessian
		}
	}
}

// samePiece returns the older cuts that may share a Hessian with the newest, and the one that fits it best.
func (m *metric) samePiece(b *bundle) (piece []*cut, closest *cut) {
	best := math.Inf(1)
	for _, c := range b.older() {
		pair, defect := m.secant(c, b.newest(), nil)
		if change := linear.Norm(pair.Y); defect < maxPieceDefect && change < maxPieceChange*linear.Norm(b.newest().gradients[0]) {
			piece = append(piece, c)
			if defect*change < best {
				closest = c
				best = defect * change
			}
		}
	}
	return piece, closest
}
