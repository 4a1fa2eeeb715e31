package derivative

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// blurMargin covers what the estimate of a difference's error cannot know: how many roundings went into a value,
// and how the third derivative compares with the second.
const blurMargin = 8

// parabola returns the slope and curvature of an output at the centre, from the parabola through the arm.
func (a *arm) parabola(centre float64, output int) (slope, curvature float64) {
	near := a.at[0] - centre
	far := a.at[1] - centre
	toNear := a.change[0][output] / near
	toFar := a.change[1][output] / far
	curvature = 2 * (toFar - toNear) / (far - near)
	return toNear - curvature*near/2, curvature
}

func (s *Source) gradientFromValues(site *Site, output int, gradient []float64) bool {
	if !s.sample(site) {
		return false
	}
	for i, centre := range site.X {
		arm := &site.stencil[i]
		slope, curvature := arm.parabola(centre, output)
		gradient[i] = slope
		if output == 0 {
			rounding := s.noise * math.Abs(site.F) / arm.step
			truncation := s.step * arm.step * math.Abs(curvature)
			site.Blur = math.Hypot(site.Blur, blurMargin*(rounding+truncation))
		}
	}
	return linear.AllFinite(gradient)
}
