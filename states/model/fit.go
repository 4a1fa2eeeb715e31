package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// The kernel is the prior on how a model may change. For offsets u and v in radii, with t = u·v, it is
// linearWeight·t + t² + cubicWeight·t³ + quarticWeight·t⁴. The last two soak up what far points say.
const (
	linearWeight  = 1e4
	bowlWeight    = 2.0
	cubicWeight   = 1e-2
	quarticWeight = 1e-5

	firstJitter  = 1e-13 // the share of its diagonal that is added to the kernel matrix
	jitterGrowth = 1e3
	// An output is linear when its gradient explains every sample to this share of the output's size.
	roundingShare = 1e-13
)

// regression is the factored kernel matrix of the samples, which serves every output.
type regression struct {
	unit           float64       // the radius at the last fit
	scaled         linear.Matrix // the samples' offsets in that unit, a row each
	across         linear.Matrix // the same, a column each
	kernel         linear.Matrix
	factor         *linear.Cholesky
	exact, blurred linear.Cholesky
	nugget         float64
	rest           []float64 // what the gradient leaves unexplained at each sample
	curved         []float64 // what the Hessian expects there
	weights        []float64
}

func newRegression(n, capacity int) regression {
	return regression{
		scaled: linear.Zeros(capacity, n), across: linear.Zeros(n, capacity), kernel: linear.Zeros(capacity, capacity),
		rest: make([]float64, capacity), curved: make([]float64, capacity), weights: make([]float64, capacity),
	}
}

// fit changes each model as little as it can to agree with the samples.
func (s *surrogate) fit(radius float64) {
	if !s.stale && s.unit == radius {
		return
	}
	s.stale, s.unit = false, radius
	s.fillKernel()
	s.factorize(&s.exact)
	if slices.Max(s.blur) > 0 {
		s.nugget = linear.Clamp(s.nugget, 1e-12, mostNugget)
		for i, row := range s.kernel {
			for j := range row[:i+1] {
				row[j] += s.nugget
			}
			row[i] += s.nugget
		}
		s.factorize(&s.blurred)
	}
	s.use(0)
	if len(s.models) == 1 && len(s.samples) > len(s.spare)+1 {
		s.chooseKnee()
	}
	for o := range slices.Backward(s.models) {
		s.use(o)
		s.fitOutput(o)
	}
}

const mostNugget = 1.0
const nuggetShare = 1.0

func (s *surrogate) use(o int) {
	if s.factor = &s.exact; s.blur[o] > 0 {
		s.factor = &s.blurred
	}
}

func (s *surrogate) fillKernel() {
	count := len(s.samples)
	s.scaled, s.kernel = s.scaled[:count], s.kernel[:count]
	s.rest, s.curved, s.weights = s.rest[:count], s.curved[:count], s.weights[:count]
	for i, p := range s.samples {
		linear.Scale(s.scaled[i], 1/s.unit, p.offset)
		bowl := bowlWeight * p.square / (s.unit * s.unit)
		row := s.scaled[:i+1].Apply(s.kernel[i][:i+1], s.scaled[i])
		for j, t := range row {
			row[j] = t*(linearWeight+t*(1+t*(cubicWeight+t*quarticWeight))) + bowl*s.samples[j].square/(s.unit*s.unit)
		}
	}
	for a := range s.across {
		s.across[a] = s.across[a][:count]
		for i, u := range s.scaled {
			s.across[a][i] = u[a]
		}
	}
}

func (s *surrogate) factorize(factor *linear.Cholesky) {
	for jitter := firstJitter; jitter < jitterGrowth; jitter *= jitterGrowth {
		for i, row := range s.kernel {
			row[i] += jitter * (row[i] + 1e-6)
		}
		if factor.Factorize(s.kernel, 0) {
			return
		}
	}
	factor.Factorize(linear.Identity(len(s.kernel)), math.MaxFloat64) // the offsets have overflowed: learn nothing
}

// fitOutput keeps as much of the old Hessian as the samples bear out, and explains the rest by the kernel.
func (s *surrogate) fitOutput(o int) {
	q := &s.models[o]
	size := s.unexplained(o)
	if size == 0 {
		q.hessian = nil
		return
	}
	if q.hessian == nil {
		q.hessian = linear.Zeros(len(q.gradient), len(q.gradient))
	}
	for i, p := range s.samples {
		s.rest[i] /= size
		s.curved[i] = q.hessian.Form(p.offset) / (2 * size)
	}
	s.factor.Forward(s.rest, s.rest)
	s.factor.Forward(s.curved, s.curved)
	trust := linear.Clamp(linear.Dot(s.rest, s.curved)/(linear.Dot(s.curved, s.curved)+1e-300), 0, 1)
	linear.Sum(s.weights, s.rest, -trust, s.curved)
	if s.blur[o] > 0 {
		s.nugget = nuggetShare * (s.blur[o] / size) * (s.blur[o] / size) * float64(len(s.weights)) / (linear.Dot(s.weights, s.weights) + 1e-300)
	}
	s.factor.Backward(s.weights)
	linear.AddScaled(q.gradient, linearWeight*(size/s.unit), s.across.Apply(s.spare, s.weights))
	for a, row := range q.hessian {
		for i, u := range s.across[a] {
			s.curved[i] = s.weights[i] * u
		}
		for b, change := range s.across[:a+1].Apply(s.spare[:a+1], s.curved) {
			row[b] = trust*row[b] + 2*change*(size/s.unit/s.unit)
			q.hessian[b][a] = row[b]
		}
	}
	depth := 0.0
	for i, p := range s.samples {
		depth += s.weights[i] * p.square / (s.unit * s.unit)
	}
	q.hessian.AddDiagonal(2 * bowlWeight * depth * size / s.unit / s.unit)
	if !linear.Finite(linear.Norm(q.gradient) + q.hessian.Norm()) {
		clear(q.gradient)
		q.hessian = nil
	}
}

// unexplained fills s.rest for an output and returns the largest entry, or 0 if all of it is rounding error.
func (s *surrogate) unexplained(o int) (largest float64) {
	base, isLinear := output(&s.centre.Point, o), true
	for i, p := range s.samples {
		rise := compress(output(&p.Point, o)-base, s.knee)
		s.rest[i] = rise - linear.Dot(s.models[o].gradient, p.offset)
		isLinear = isLinear && math.Abs(s.rest[i]) <= roundingShare*math.Abs(rise)+0x1p-52*math.Abs(base)
		largest = max(largest, math.Abs(s.rest[i]))
	}
	if isLinear {
		return 0
	}
	return largest
}
