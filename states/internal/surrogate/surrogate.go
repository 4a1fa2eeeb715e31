// Package surrogate fits a quadratic model to every output of a black box, from the points near a centre and with one
// factorisation for all outputs. Each fit changes a model as little as it can (Powell, 2004), by kernel regression.
//
// Make a [Set] with [New], give it points with [Set.Add], call [Set.Fit], and read [Set.Outputs].
package surrogate

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// The set keeps this many points for each coefficient of a quadratic, within the limits below. The upper limits bound
// the time of a fit, which grows as their cube.
const (
	pointsPerCoefficient = 3
	maxPoints            = 52
	maxInNoise           = 130 // as noise averages out
	minPerVariable       = 3
)

// Sample is an evaluated point, and its coordinates around the centre.
type Sample struct {
	problem.Point
	Offset []float64
	Square float64 // of the offset's length
}

// Options says what a set models. The objective and the constraints of its points always get models.
type Options struct {
	// Inequalities counts the first constraints that must be at most 0. One that is far below 0 is fitted less often.
	Inequalities int
	// Residuals counts the entries of each point's Residuals that get models too. They may be any further outputs.
	Residuals int
	// SumOfSquares says that the objective is the sum of their squares, so that its model can be built from theirs.
	SumOfSquares bool
	// Capacity is the most points to keep beside the centre, or 0 for [Capacity].
	Capacity int
}

// Set is the points near a centre, and the models that are fitted to them.
type Set struct {
	Local
	Samples []*Sample   // all but the centre, none of which failed; change them only through the methods
	Outputs []Quadratic // in the order of [problem.Point.Output]; Models is the start of it

	options Options
	centre  *Sample
	noise   []float64 // the standard deviation of each output
	fits    int       // so far
	stale   bool      // the samples or the coordinates have changed since the last fit

	kernel    kernel
	transform outputTransform
	spare     []float64 // scratch with an entry for each variable
}

// New returns a set with a copy of the centre, which must have a value, and no other point. It takes over the frame.
func New(centre *problem.Point, frame merit.Frame, options Options) *Set {
	n := len(centre.X)
	models := 1 + len(centre.Constraints)
	outputs := models + options.Residuals
	s := &Set{
		Outputs: make([]Quadratic, outputs), options: options,
		centre: &Sample{Point: *centre.Clone(), Offset: make([]float64, n)},
		noise:  make([]float64, outputs), spare: make([]float64, n),
		kernel: newKernel(n, max(options.Capacity, capacity(n, maxInNoise))),
	}
	for o, gradient := range linear.Zeros(outputs, n) {
		s.Outputs[o].Gradient = gradient
	}
	s.Local = Local{Frame: frame, Centre: &s.centre.Point, Models: s.Outputs[:models], Inequalities: options.Inequalities}
	return s
}

// coefficients counts those of a quadratic in n variables.
func coefficients(n int) int { return (n + 1) * (n + 2) / 2 }

// Capacity returns the number of points that a set in n variables keeps by default, while it knows of no noise.
func Capacity(n int) int { return capacity(n, maxPoints) }

func capacity(n, limit int) int {
	return max(min(pointsPerCoefficient*coefficients(n), limit), minPerVariable*n)
}

func (s *Set) dimension() int { return len(s.spare) }

func (s *Set) capacity() int {
	switch {
	case s.options.Capacity > 0:
		return s.options.Capacity
	case s.noise[0] > 0:
		return capacity(s.dimension(), maxInNoise)
	}
	return Capacity(s.dimension())
}

// Add keeps a copy of a point that has a value, in place of the farthest once the set is full.
func (s *Set) Add(p *problem.Point) *Sample {
	kept := s.vacancy()
	kept.Set(p)
	s.locate(kept)
	s.stale = true
	return kept
}

func (s *Set) vacancy() *Sample {
	if len(s.Samples) < s.capacity() {
		s.Samples = append(s.Samples, &Sample{Offset: make([]float64, s.dimension())})
		return s.Samples[len(s.Samples)-1]
	}
	farthest := s.Samples[0]
	for _, other := range s.Samples {
		if other.Square > farthest.Square {
			farthest = other
		}
	}
	return farthest
}

func (s *Set) locate(p *Sample) {
	s.Inverse.Apply(p.Offset, linear.Sum(s.spare, p.X, -1, s.Centre.X))
	p.Square = linear.Dot(p.Offset, p.Offset)
}

// Remove drops the samples for which unwanted is true.
func (s *Set) Remove(unwanted func(*Sample) bool) {
	s.Samples = slices.DeleteFunc(s.Samples, unwanted)
	s.stale = true
}

// Reset forgets all points and models, and begins again at a copy of the centre. It keeps the memory, and the noise.
func (s *Set) Reset(centre *problem.Point, frame merit.Frame) {
	s.centre.Set(centre)
	s.Frame = frame
	s.Samples = s.Samples[:0]
	for o := range s.Outputs {
		clear(s.Outputs[o].Gradient)
		s.Outputs[o].Hessian = nil
	}
	s.fits = 0
	s.stale = true
}

// MoveTo makes one of the samples the centre. The models stay the same functions.
func (s *Set) MoveTo(next *Sample) {
	for _, q := range s.Outputs {
		copy(q.Gradient, q.GradientAt(s.spare, next.Offset))
	}
	for i, p := range s.Samples {
		if p == next {
			p = s.centre
			s.Samples[i] = s.centre
		}
		linear.AddScaled(p.Offset, -1, next.Offset)
		p.Square = linear.Dot(p.Offset, p.Offset)
	}
	clear(next.Offset)
	s.centre = next
	s.Centre = &next.Point
	s.stale = true
}

// Noise returns the standard deviation that is assumed for output o.
func (s *Set) Noise(o int) float64 { return s.noise[o] }

// SetNoise makes the fit of output o a regression that allows for that standard deviation. With 0 it interpolates.
func (s *Set) SetNoise(o int, deviation float64) {
	s.noise[o] = deviation
	s.stale = true
}

// Noisy reports whether any output has noise.
func (s *Set) Noisy() bool { return slices.Max(s.noise) > 0 }
