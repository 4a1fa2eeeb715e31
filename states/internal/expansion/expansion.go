// Package expansion reads a formula's tape as a local model. Every smooth operation is expanded to first order and
// every convex kink is kept as it is, after Griewank (2013), "On stable piecewise linearization and generalized
// algorithmic differentiation". The curvature of a weighted sum of the outputs comes from the same tape.
//
// Steps and derivatives are in coordinates of the caller's choice, which [Expansion.Seed] sets.
package expansion

import (
	"math"

	"github.com/fsmrun/fsmrun/problem/autodiff"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

// Expansion is a formula around one point. The zero value is ready: fill Tape, then call Analyse and Seed.
type Expansion struct {
	Tape autodiff.Tape
	structure

	leaves []leaf
	// Each of these has an entry for every operation.
	tangent, adjoint, secondAdjoint []float64
	weights, outerWeights           []float64 // see [Expansion.AddWeights]
}

// leaf is a variable or an input, as a function of the coordinates.
type leaf struct {
	place autodiff.Place
	surrogate.Quadratic
}

// Sides says for each convex kink whether its first operand is the active one. For abs, that means a positive operand.
type Sides []bool

// Value returns an output at the point of the expansion. Output 0 is the objective, and the constraints follow.
func (e *Expansion) Value(output int) float64 { return e.Tape.Operations[e.Tape.Outputs[output]].Value }

// Seed sets the coordinates. Row i of basis is the gradient of variable i, and each input has a quadratic model.
func (e *Expansion) Seed(basis linear.Matrix, inputs []surrogate.Quadratic) {
	e.leaves = e.leaves[:0]
	for i, place := range e.Tape.Variables {
		if e.reached[place] {
			e.leaves = append(e.leaves, leaf{place, surrogate.Quadratic{Gradient: basis[i]}})
		}
	}
	for k, place := range e.Tape.Inputs {
		if e.reached[place] {
			e.leaves = append(e.leaves, leaf{place, inputs[k]})
		}
	}
}

// Jacobian writes into each row of dst the gradient of the value at one of the places, on the kinks' active sides.
func (e *Expansion) Jacobian(dst linear.Matrix, places []autodiff.Place) {
	for j := range dst[0] {
		e.forwardAlongAxis(j)
		for row, place := range places {
			dst[row][j] = e.tangent[place]
		}
	}
}

func (e *Expansion) forwardAlongAxis(j int) {
	for _, l := range e.leaves {
		e.tangent[l.place] = l.Gradient[j]
	}
	e.forward()
}

func (e *Expansion) seedStep(step []float64) {
	for _, l := range e.leaves {
		e.tangent[l.place] = linear.Dot(l.Gradient, step)
	}
}

func (e *Expansion) forward() {
	for _, p := range e.live {
		op := &e.Tape.Operations[p]
		e.tangent[p] = op.DA*e.tangent[op.A] + op.DB*e.tangent[op.B]
	}
}

// Changes writes what the piecewise linear model expects a step to add to each output, and returns the sides of the
// kinks on which that step ends.
func (e *Expansion) Changes(dst, step []float64) Sides {
	ops := e.Tape.Operations
	sides := make(Sides, 0, len(e.kinks))
	e.seedStep(step)
	for _, p := range e.live {
		op := &ops[p]
		if !e.isConvexKink[p] {
			e.tangent[p] = op.DA*e.tangent[op.A] + op.DB*e.tangent[op.B]
			continue
		}
		first := ops[op.A].Value - op.Value + e.tangent[op.A]
		second := ops[op.B].Value - op.Value + e.tangent[op.B]
		if op.Kind == autodiff.Abs {
			second = -ops[op.A].Value - op.Value - e.tangent[op.A]
		}
		e.tangent[p] = max(first, second)
		if op.Kind == autodiff.Min {
			e.tangent[p] = min(first, second)
		}
		sides = append(sides, e.tangent[p] == first)
	}
	for o, place := range e.Tape.Outputs {
		dst[o] = e.tangent[place]
	}
	return sides
}

// Gradient writes the gradient of one output on the given sides of the kinks.
func (e *Expansion) Gradient(dst []float64, output int, sides Sides) {
	clear(e.adjoint)
	e.adjoint[e.Tape.Outputs[output]] = 1
	e.backward(sides, false)
	e.collect(dst, e.adjoint)
}

// collect applies the chain rule from the derivatives by the leaves to those by the coordinates.
func (e *Expansion) collect(dst, byPlace []float64) {
	clear(dst)
	for _, l := range e.leaves {
		if byPlace[l.place] != 0 {
			linear.AddScaled(dst, byPlace[l.place], l.Gradient)
		}
	}
}

// backward completes the adjoints. Nil sides are the active ones. It can leave out what stands inside a square.
func (e *Expansion) backward(sides Sides, stopAtSquares bool) {
	kink := len(e.kinks)
	for i := len(e.live) - 1; i >= 0; i-- {
		p := e.live[i]
		op := &e.Tape.Operations[p]
		da := op.DA
		db := op.DB
		if e.isConvexKink[p] && sides != nil {
			kink--
			da, db = slopesOnSide(op.Kind, sides[kink])
		}
		if adjoint := e.adjoint[p]; adjoint != 0 && !(stopAtSquares && op.Kind == autodiff.Square && adjoint > 0) {
			e.adjoint[op.A] += adjoint * da
			e.adjoint[op.B] += adjoint * db
		}
	}
}

func slopesOnSide(kind autodiff.Kind, first bool) (da, db float64) {
	switch {
	case first:
		return 1, 0
	case kind == autodiff.Abs:
		return -1, 0
	}
	return 0, 1
}

// ClearWeights begins a weighted sum of the outputs, such as a Lagrangian.
func (e *Expansion) ClearWeights() {
	clear(e.weights)
	clear(e.outerWeights)
}

// AddWeights adds to that sum each output times its multiplier, on the given sides of the kinks. It keeps the sum's
// derivative by every operation, once in full and once without what passes through a square.
func (e *Expansion) AddWeights(multipliers []float64, sides Sides) {
	for i, weights := range [...][]float64{e.weights, e.outerWeights} {
		clear(e.adjoint)
		for o, place := range e.Tape.Outputs {
			e.adjoint[place] += multipliers[o]
		}
		e.backward(sides, i == 1)
		linear.AddScaled(weights, 1, e.adjoint)
	}
}

// Rounding estimates the error that floating-point arithmetic leaves in the weighted sum.
func (e *Expansion) Rounding() float64 {
	const unitRoundoff = 0x1p-53
	terms := e.adjoint[:0]
	add := func(p autodiff.Place) {
		if term := e.weights[p] * e.Tape.Operations[p].Value; linear.Finite(term) {
			terms = append(terms, term)
		}
	}
	for _, p := range e.live {
		add(p)
	}
	for _, p := range e.Tape.Inputs {
		add(p)
	}
	return unitRoundoff * linear.Norm(terms)
}

// InputWeight returns the derivative of the weighted sum by input k, in magnitude.
func (e *Expansion) InputWeight(k int) float64 { return math.Abs(e.weights[e.Tape.Inputs[k]]) }
