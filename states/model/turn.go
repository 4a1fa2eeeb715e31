package model

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	turnRate = 0.09 // the power of the curvature by which one turn stretches an axis; 0.5 would go all the way
	// A curvature counts as at least this share of the largest, and with constraints or walls, of the slope over the radius.
	flattestShare = 3e-3
	slopeShare    = 0.1
	worstSkew     = 1e12 // the largest condition number of the frame, in the variables' scales
)

// turner is the memory for changing the coordinates.
type turner struct {
	eigen                    linear.Eigen
	forth, back, first, next linear.Matrix
}

func newTurner(n int) turner {
	return turner{forth: linear.Zeros(n, n), back: linear.Zeros(n, n), first: linear.Zeros(n, n), next: linear.Zeros(n, n)}
}

// turn moves the coordinates a little toward those in which the Lagrangian curves equally in every direction.
func (s *Search) turn() {
	t := &s.turner
	s.near.lagrangian(t.first, 1, s.multipliers)
	if !t.eigen.Decompose(t.first) {
		return
	}
	values := t.eigen.Values
	floor := flattestShare*max(-values[0], values[s.n-1]) + tiny
	if s.constrained() || s.walled() {
		floor += slopeShare * s.near.slope() / s.radius
	}
	meanLog := 0.0
	for i, v := range values {
		values[i] = math.Abs(v) + floor
		meanLog += math.Log(values[i]) / float64(s.n)
	}
	linear.Scale(values, math.Exp(-meanLog), values)
	t.eigen.Power(t.forth, -turnRate)
	t.eigen.Power(t.back, turnRate)
	t.first.SetProduct(s.near.Basis, t.forth)
	t.next.SetProduct(t.back, s.near.Inverse)
	if skew(t.first, t.next, s.scales) <= worstSkew {
		s.near.reframe(t)
	}
}

// skew estimates the condition number of a frame in units of the scales.
func skew(basis, inverse linear.Matrix, scales []float64) float64 {
	wide := 0.0
	narrow := 0.0
	for i, scale := range scales {
		for j := range scales {
			long := basis[i][j] / scale
			short := inverse[j][i] * scale
			wide = wide + long*long
			narrow = narrow + short*short
		}
	}
	return math.Sqrt(wide*narrow) / float64(len(scales))
}

// reframe takes t.first and t.next as its basis and inverse, where t.forth leads from the new coordinates to the old.
func (s *surrogate) reframe(t *turner) {
	s.Basis, t.first = t.first, s.Basis
	s.Inverse, t.next = t.next, s.Inverse
	for _, p := range s.samples {
		s.locate(p)
	}
	for _, q := range s.outputs {
		copy(q.gradient, t.forth.Apply(s.spare, q.gradient))
		if q.hessian != nil {
			t.first.SetProduct(q.hessian, t.forth)
			q.hessian.SetProduct(t.forth, t.first)
		}
	}
	s.stale = true
}
