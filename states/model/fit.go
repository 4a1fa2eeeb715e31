package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// An output is linear when its gradient explains every sample to these shares of the rise, and of the value.
const (
	roundingOfRise  = 1e-12
	roundingOfValue = 0x1p-50
)

// An inequality with room for steps of this many radii is fitted only once in that many times.
const (
	dormantReach = 3.0
	dormantFits  = 6
)

// Fit turns the coordinates when that is due, and fits the models to the points.
func (s *Search) Fit() engine.Event {
	if s.iterations%max(s.n/2, 2) == 1 {
		s.turn()
	}
	s.iterations++
	s.near.fit(s.radius)
	return engine.Done
}

// fit changes each model as little as it can to agree with the samples.
func (s *surrogate) fit(radius float64) {
	if !s.stale && s.unit == radius {
		return
	}
	s.stale = false
	s.measure(s.samples, radius)
	if s.showsHigherOrders() {
		s.chooseCubic()
	} else {
		s.prepare(slices.Max(s.noise) > 0)
	}
	for o := 1; o < len(s.outputs); o++ {
		if s.fits%dormantFits == 0 || !s.dormant(o) {
			s.fitOutput(o, 0)
		}
	}
	s.fits++
	if s.fitsResiduals() {
		s.sumSquares()
		return
	}
	if len(s.models) == 1 && len(s.samples) >= len(s.spare)+warpEvidence {
		s.chooseKnee()
	}
	s.fitOutput(0, s.knee)
}

// dormant reports whether output o is an inequality that no step of several radii can violate, by its present model.
func (s *surrogate) dormant(o int) bool {
	q := &s.outputs[o]
	reach := dormantReach * s.unit
	return o <= s.inequalities && s.centre.Output(o)+reach*(linear.Norm(q.gradient)+reach*q.hessian.Norm()/2) < 0
}

func (s *surrogate) factorFor(o int) *linear.Cholesky {
	if s.noise[o] > 0 {
		return &s.blurred
	}
	return &s.exact
}

// fitOutput keeps as much of the old Hessian as the samples bear out, and explains the rest by the kernel.
// It works in units of the largest unexplained rise, so that values of any size are safe.
func (s *surrogate) fitOutput(o int, knee float64) {
	q := &s.outputs[o]
	factor := s.factorFor(o)
	size := s.unexplained(o, knee)
	if size == 0 {
		q.hessian = nil
		return
	}
	if q.hessian == nil {
		q.hessian = linear.Zeros(len(q.gradient), len(q.gradient))
	}
	for i, p := range s.samples {
		s.curved[i] = q.curve(p.offset) / size
		s.rest[i] = s.rest[i] / size
	}
	factor.Forward(s.rest, s.rest)
	factor.Forward(s.curved, s.curved)
	trust := linear.Clamp(shareOf(s.rest, s.curved), 0, 1)
	surprise := linear.Sum(s.weights, s.rest, -trust, s.curved)
	if noise := s.noise[o] / size; noise > 0 { // the kernel's own scale is what the surprises say it is
		s.nugget = noise * noise * float64(len(surprise)) / (linear.Dot(surprise, surprise) + tiny)
	}
	factor.Backward(s.weights)
	s.update(q, trust, size/s.unit)
}

// tiny keeps a divisor from being 0.
const tiny = 1e-300

// shareOf returns the multiple of b that is nearest to a.
func shareOf(a, b []float64) float64 { return linear.Dot(a, b) / (linear.Dot(b, b) + tiny) }

// unexplained fills s.rest with what an output's gradient does not explain at each sample. It returns the largest
// entry, or 0 if all of it is rounding error.
func (s *surrogate) unexplained(o int, knee float64) (largest float64) {
	base := s.centre.Output(o)
	isLinear := true
	for i, p := range s.samples {
		rise := compress(p.Output(o)-base, knee)
		s.rest[i] = rise - linear.Dot(s.outputs[o].gradient, p.offset)
		isLinear = isLinear && math.Abs(s.rest[i]) <= roundingOfRise*math.Abs(rise)+roundingOfValue*math.Abs(base)
		largest = max(largest, math.Abs(s.rest[i]))
	}
	if isLinear {
		return 0
	}
	return largest
}

// update adds to a model the linear and quadratic terms of the kernel, by the samples' weights times slope.
func (s *surrogate) update(q *quadratic, trust, slope float64) {
	linear.AddScaled(q.gradient, linearWeight*slope, s.across.Apply(s.spare, s.weights))
	curvature := 2 * slope / s.unit
	for a, row := range q.hessian {
		for i, u := range s.across[a] {
			s.curved[i] = s.weights[i] * u
		}
		for b, change := range s.across[:a+1].Apply(s.spare[:a+1], s.curved) {
			row[b] = trust*row[b] + curvature*change
			q.hessian[b][a] = row[b]
		}
		row[a] += curvature * axisWeight * linear.Dot(s.curved, s.across[a])
	}
	q.hessian.AddDiagonal(curvature * bowlWeight * linear.Dot(s.weights, s.squares))
	if !linear.Finite(linear.Norm(q.gradient) + q.hessian.Norm()) {
		clear(q.gradient)
		q.hessian = nil
	}
}
