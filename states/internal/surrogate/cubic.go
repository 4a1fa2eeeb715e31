package surrogate

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// cubicStride is the factor between the kernel's weight of cubic terms and the next that is tried.
const cubicStride = 3.0

// showsHigherOrders reports whether the samples can tell how far the objective is from a quadratic. The kernel serves
// every output, so it is fitted to the objective only where that is the only one.
func (s *Set) showsHigherOrders() bool {
	n := s.dimension()
	return len(s.Outputs) == 1 && s.Outputs[0].Hessian != nil && s.noise[0] == 0 && len(s.Samples) >= max(coefficients(n), 2*n+4)
}

// chooseCubic lets a higher and a lower weight in turn challenge the present one, and prepares the winner.
func (s *Set) chooseCubic() {
	present := s.kernel.cubic
	rival := s.kernel.cubic * cubicStride
	if s.fits%2 == 0 {
		rival = s.kernel.cubic / cubicStride
	}
	if s.evidenceFor(rival) > s.evidenceFor(present) {
		s.kernel.cubic = rival
		s.kernel.prepare(false)
	}
}

// evidenceFor prepares the kernel with that weight. It returns how probable the weight is, given the samples, as a logarithm.
func (s *Set) evidenceFor(cubic float64) float64 {
	s.kernel.cubic = cubic
	s.kernel.prepare(false)
	rest, _, _ := s.kernel.lists()
	size := s.unexplained(rest, 0, s.transform.logThreshold)
	if size == 0 {
		return 0
	}
	misfit := linear.Norm(s.kernel.factor.Forward(rest, linear.Scale(rest, 1/size, rest)))
	unusual := math.Log(cubic / usualCubic)
	return -float64(len(rest))*math.Log(misfit) - s.kernel.factor.LogDeterminant() - unusual*unusual/2
}
