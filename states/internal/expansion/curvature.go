package expansion

import (
	"github.com/fsmrun/fsmrun/problem/autodiff"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// Order says how much of the curvature is wanted.
type Order bool

const (
	// GaussNewton takes whatever is squared to be linear, and likewise a concave function of a sum of squares.
	// For a fit, this curvature is never negative, and it holds over longer steps than the exact one does.
	GaussNewton Order = false
	// Newton is the exact curvature.
	Newton Order = true
)

func (e *Expansion) weightsOf(order Order) []float64 {
	if order == Newton {
		return e.weights
	}
	return e.outerWeights
}

// weightOf returns the weight of an operation's second derivatives. The root above a fit moves no minimum, so it
// counts as linear in either order.
func (e *Expansion) weightOf(p autodiff.Place, order Order) float64 {
	op := &e.Tape.Operations[p]
	weight := e.weightsOf(order)[p]
	if op.Kind == autodiff.Smooth && op.B == 0 && e.sumsSquares[op.A] &&
		(order == GaussNewton && weight*op.DAA < 0 || e.isRoot[p]) {
		return 0
	}
	return weight
}

// Hessian writes the second derivatives of the weighted sum. They are 0 if any of them overflows.
func (e *Expansion) Hessian(dst linear.Matrix, order Order) {
	for j, row := range dst {
		e.forwardAlongAxis(j)
		e.backwardSecond(order)
		e.collect(row, e.secondAdjoint)
	}
	for _, l := range e.leaves {
		if weight := e.weightsOf(order)[l.place]; l.Hessian != nil && weight != 0 {
			dst.AddScaled(weight, l.Hessian)
		}
	}
	if !linear.Finite(dst.Norm()) {
		dst.Clear()
	}
}

// backwardSecond finds the derivative of every weight along the tangents.
func (e *Expansion) backwardSecond(order Order) {
	clear(e.secondAdjoint)
	for i := len(e.live) - 1; i >= 0; i-- {
		p := e.live[i]
		op := &e.Tape.Operations[p]
		toA := e.secondAdjoint[p] * op.DA
		toB := e.secondAdjoint[p] * op.DB
		if op.Kind != autodiff.Affine {
			weight := e.weightOf(p, order)
			toA += weight*op.DAA*e.tangent[op.A] + weight*op.DAB*e.tangent[op.B]
			toB += weight*op.DAB*e.tangent[op.A] + weight*op.DBB*e.tangent[op.B]
		}
		e.secondAdjoint[op.A] += toA
		e.secondAdjoint[op.B] += toB
	}
}

// Curvature returns stepᵀ·Hessian·step.
func (e *Expansion) Curvature(step []float64, order Order) (sum float64) {
	e.seedStep(step)
	e.forward()
	for _, p := range e.live {
		op := &e.Tape.Operations[p]
		if weight := e.weightOf(p, order); op.Kind != autodiff.Affine && weight != 0 {
			a := e.tangent[op.A]
			b := e.tangent[op.B]
			sum += weight * (op.DAA*a*a + 2*op.DAB*a*b + op.DBB*b*b)
		}
	}
	for _, l := range e.leaves {
		if weight := e.weightsOf(order)[l.place]; l.Hessian != nil && weight != 0 {
			sum += weight * l.Hessian.Form(step)
		}
	}
	return sum
}
