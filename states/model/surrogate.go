package model

import (
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// The surrogate keeps this many points for each coefficient of a quadratic, within the limits below.
	pointsPerCoefficient = 3
	maxPoints            = 52
	maxInNoise           = 130 // as noise averages out
	minPerVariable       = 3
)

// sample is an evaluated point, and its coordinates around the centre.
type sample struct {
	problem.Point
	offset []float64
	square float64 // of the offset's length
}

// quadratic is the model of one output, less its value at the centre.
type quadratic struct {
	gradient []float64
	hessian  linear.Matrix // nil while the output looks linear
}

func (q *quadratic) change(d []float64) float64 { return linear.Dot(q.gradient, d) + q.curve(d) }

// curve returns ½·dᵀ·hessian·d, from the lower triangle.
func (q *quadratic) curve(d []float64) (sum float64) {
	for a, row := range q.hessian {
		sum += d[a] * (linear.Dot(row[:a], d[:a]) + row[a]*d[a]/2)
	}
	return sum
}

// slope writes the gradient at d into dst, and returns dst.
func (q *quadratic) slope(dst, d []float64) []float64 {
	if q.hessian == nil {
		copy(dst, q.gradient)
		return dst
	}
	return linear.Sum(dst, q.gradient, 1, q.hessian.Apply(dst, d))
}

// surrogate is the points near the centre, and the quadratic models of every output that are fitted to them.
type surrogate struct {
	merit.Frame
	centre  *sample
	samples []*sample // the others, none of which failed

	outputs []quadratic // in the order of [output]
	models  []quadratic // the first of those: the objective and the constraints
	noise   []float64   // the standard deviation of each output

	inequalities int
	fits         int // so far

	regression
	warp
	stale bool // the samples or the coordinates have changed since the last fit
	spare []float64
}

func newSurrogate(from merit.Handover) *surrogate {
	centre := from.Start
	constraints := len(from.Merit.Weights)
	n := len(centre.X)
	outputs := 1 + constraints + usableResiduals(centre)
	s := &surrogate{
		Frame: from.Coordinates(), inequalities: from.Task.Inequalities,
		centre:  &sample{Point: *centre.Clone(), offset: make([]float64, n)},
		outputs: make([]quadratic, outputs), noise: make([]float64, outputs), spare: make([]float64, n),
	}
	for o, gradient := range linear.Zeros(outputs, n) {
		s.outputs[o].gradient = gradient
	}
	s.regression = newRegression(n, capacity(n, maxInNoise))
	s.models = s.outputs[:1+constraints]
	return s
}

// coefficients counts those of a quadratic in n variables.
func coefficients(n int) int { return (n + 1) * (n + 2) / 2 }

func capacity(n, most int) int {
	return max(min(pointsPerCoefficient*coefficients(n), most), minPerVariable*n)
}

// add keeps a point that has a value, in place of the farthest once the set is full.
func (s *surrogate) add(p *problem.Point) *sample {
	kept := s.vacancy()
	kept.Set(p)
	s.locate(kept)
	s.stale = true
	return kept
}

func (s *surrogate) vacancy() *sample {
	most := maxPoints
	if s.noise[0] > 0 {
		most = maxInNoise
	}
	if len(s.samples) < capacity(len(s.spare), most) {
		s.samples = append(s.samples, &sample{offset: make([]float64, len(s.spare))})
		return s.samples[len(s.samples)-1]
	}
	farthest := s.samples[0]
	for _, other := range s.samples {
		if other.square > farthest.square {
			farthest = other
		}
	}
	return farthest
}

func (s *surrogate) locate(p *sample) {
	s.Inverse.Apply(p.offset, linear.Sum(s.spare, p.X, -1, s.centre.X))
	p.square = linear.Dot(p.offset, p.offset)
}

// moveTo makes one of the samples the centre.
func (s *surrogate) moveTo(next *sample) {
	for _, q := range s.outputs {
		copy(q.gradient, q.slope(s.spare, next.offset))
	}
	for i, p := range s.samples {
		if p == next {
			p = s.centre
			s.samples[i] = s.centre
		}
		linear.AddScaled(p.offset, -1, next.offset)
		p.square = linear.Dot(p.offset, p.offset)
	}
	clear(next.offset)
	s.centre = next
	s.stale = true
}

// predict writes what the models expect of the objective and the constraints after the step d into y, and returns y.
func (s *surrogate) predict(y, d []float64) []float64 {
	for o, q := range s.models {
		y[o] = s.centre.Output(o) + q.change(d)
	}
	return y
}

// lagrangian writes the Hessian of the objective plus each constraint times its multiplier, all times t, into dst.
func (s *surrogate) lagrangian(dst linear.Matrix, t float64, multipliers []float64) {
	dst.Clear()
	for o, q := range s.models {
		weight := t
		if o > 0 {
			weight *= multipliers[o-1]
		}
		if q.hessian != nil && weight != 0 {
			dst.AddScaled(weight, q.hessian)
		}
	}
}

// slope returns the length of the objective's gradient.
func (s *surrogate) slope() float64 { return linear.Norm(s.models[0].gradient) }
