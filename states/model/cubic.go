package model

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// cubicStride is the factor between the kernel's weight of cubic terms and the next that is tried.
const cubicStride = 3.0

// showsHigherOrders reports whether the samples can tell how far the objective is from a quadratic. The kernel serves
// every output, so it is fitted to the objective only where that is the only one.
func (s *surrogate) showsHigherOrders() bool {
	n := len(s.spare)
	return len(s.outputs) == 1 && s.outputs[0].hessian != nil && s.noise[0] == 0 && len(s.samples) >= max(coefficients(n), 2*n+4)
}

// chooseCubic lets a higher and a lower weight in turn challenge the present one, and prepares the winner.
func (s *surrogate) chooseCubic() {
	present := s.cubic
	rival := s.cubic * cubicStride
	if s.fits%2 == 0 {
		rival = s.cubic / cubicStride
	}
	if s.evidenceFor(rival) > s.evidenceFor(present) {
		s.cubic = rival
		s.prepare(false)
	}
}

// evidenceFor prepares the kernel with that weight. It returns how probable the weight is, given the samples, as a logarithm.
func (s *surrogate) evidenceFor(cubic float64) float64 {
	s.cubic = cubic
	s.prepare(false)
	size := s.unexplained(0, s.knee)
	if size == 0 {
		return 0
	}
	misfit := linear.Norm(s.exact.Forward(s.rest, linear.Scale(s.rest, 1/size, s.rest)))
	unusual := math.Log(cubic / usualCubic)
	return -float64(len(s.rest))*math.Log(misfit) - s.exact.LogDeterminant() - unusual*unusual/2
}
