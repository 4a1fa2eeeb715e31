package surrogate

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// An output is linear when its gradient explains every sample to these fractions of the rise, and of the value.
const (
	roundingOfRise  = 1e-12
	roundingOfValue = 0x1p-50
)

// An inequality with room for steps of this many radii is fitted only once in that many times, which saves time.
const (
	inactiveReach = 3.0
	inactiveFits  = 6
)

// tiny keeps a divisor from being 0.
const tiny = 1e-300

// Fit changes each model as little as it can to agree with the samples. The radius is the length of the steps for
// which the models are wanted: points far beyond it count for less.
func (s *Set) Fit(radius float64) {
	if !s.stale && s.kernel.unit == radius {
		return
	}
	s.stale = false
	s.kernel.measure(s.Samples, radius)
	if s.showsHigherOrders() {
		s.chooseCubic()
	} else {
		s.kernel.prepare(s.Noisy())
	}
	for o := 1; o < len(s.Outputs); o++ {
		if s.fits%inactiveFits == 0 || !s.inactive(o) {
			s.fitOutput(o, 0)
		}
	}
	s.fits++
	if s.IsGaussNewton() {
		s.sumSquares()
		return
	}
	if s.mayTransform() {
		s.chooseLogThreshold()
	}
	s.fitOutput(0, s.transform.logThreshold)
}

// inactive reports whether output o is an inequality that no step of several radii can violate, by its present model.
func (s *Set) inactive(o int) bool {
	q := &s.Outputs[o]
	reach := inactiveReach * s.kernel.unit
	return o <= s.Inequalities && s.Centre.Output(o)+reach*(linear.Norm(q.Gradient)+reach*q.Hessian.Norm()/2) < 0
}

func (s *Set) factorFor(o int) *linear.Cholesky {
	if s.noise[o] > 0 {
		return &s.kernel.noisyFactor
	}
	return &s.kernel.factor
}

// fitOutput keeps as much of the old Hessian as the samples bear out, and explains the rest by the kernel.
// It works in units of the largest unexplained rise, so that values of any size are safe.
func (s *Set) fitOutput(o int, logThreshold float64) {
	q := &s.Outputs[o]
	factor := s.factorFor(o)
	rest, curved, weights := s.kernel.lists()
	size := s.unexplained(rest, o, logThreshold)
	if size == 0 {
		q.Hessian = nil
		return
	}
	if q.Hessian == nil {
		q.Hessian = linear.Zeros(len(q.Gradient), len(q.Gradient))
	}
	for i, p := range s.Samples {
		curved[i] = q.secondOrder(p.Offset) / size
		rest[i] /= size
	}
	factor.Forward(rest, rest)
	factor.Forward(curved, curved)
	kept := linear.Clamp(projection(rest, curved), 0, 1)
	linear.Sum(weights, rest, -kept, curved)
	if noise := s.noise[o] / size; noise > 0 { // the kernel's own scale is estimated from the whitened residuals
		s.kernel.nugget = noise * noise * float64(len(weights)) / (linear.Dot(weights, weights) + tiny)
	}
	s.update(q, kept, size/s.kernel.unit, factor.Backward(weights), curved)
}

// projection returns the multiple of b that is nearest to a.
func projection(a, b []float64) float64 { return linear.Dot(a, b) / (linear.Dot(b, b) + tiny) }

// unexplained fills rest with what an output's gradient does not explain at each sample. It returns the largest
// entry, or 0 if all of it is rounding error.
func (s *Set) unexplained(rest []float64, o int, logThreshold float64) (largest float64) {
	base := s.Centre.Output(o)
	isLinear := true
	for i, p := range s.Samples {
		rise := compress(p.Output(o)-base, logThreshold)
		rest[i] = rise - linear.Dot(s.Outputs[o].Gradient, p.Offset)
		isLinear = isLinear && math.Abs(rest[i]) <= roundingOfRise*math.Abs(rise)+roundingOfValue*math.Abs(base)
		largest = max(largest, math.Abs(rest[i]))
	}
	if isLinear {
		return 0
	}
	return largest
}

// update keeps that fraction of a model's Hessian, and adds the linear and quadratic terms of the kernel by the
// samples' weights times slope. It overwrites scratch.
func (s *Set) update(q *Quadratic, kept, slope float64, weights, scratch []float64) {
	k := &s.kernel
	linear.AddScaled(q.Gradient, linearWeight*slope, k.columns.Apply(s.spare, weights))
	curvature := 2 * slope / k.unit
	for a, row := range q.Hessian {
		for i, u := range k.columns[a] {
			scratch[i] = weights[i] * u
		}
		for b, change := range k.columns[:a+1].Apply(s.spare[:a+1], scratch) {
			row[b] = kept*row[b] + curvature*change
			q.Hessian[b][a] = row[b]
		}
		row[a] += curvature * axisWeight * linear.Dot(scratch, k.columns[a])
	}
	q.Hessian.AddDiagonal(curvature * bowlWeight * linear.Dot(weights, k.squares))
	if !linear.Finite(linear.Norm(q.Gradient) + q.Hessian.Norm()) {
		clear(q.Gradient)
		q.Hessian = nil
	}
}
