package derivative

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// errorMargin covers what the estimate of a difference's error cannot know: how many roundings went into a value,
// and how the third derivative compares with the second.
const errorMargin = 8

// parabola returns the slope and curvature of an output at the centre, from the parabola through the samples.
func (a *axisSamples) parabola(centre float64, output int) (slope, curvature float64) {
	near := a.at[0] - centre
	far := a.at[1] - centre
	toNear := a.change[0][output] / near
	toFar := a.change[1][output] / far
	curvature = 2 * (toFar - toNear) / (far - near)
	return toNear - curvature*near/2, curvature
}

func (s *Source) gradientFromValues(iterate *Iterate, output int, gradient []float64) bool {
	if !s.sample(iterate) {
		return false
	}
	for i, centre := range iterate.X {
		axis := &iterate.stencil[i]
		slope, curvature := axis.parabola(centre, output)
		gradient[i] = slope
		if output == 0 {
			rounding := s.noise * math.Abs(iterate.F) / axis.step
			truncation := s.step * axis.step * math.Abs(curvature)
			iterate.GradientError = math.Hypot(iterate.GradientError, errorMargin*(rounding+truncation))
		}
	}
	return linear.AllFinite(gradient)
}
