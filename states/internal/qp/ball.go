package qp

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// rim is how far, as a share of the radius, a step that the ball holds back may end from its surface.
	rim       = 0.05
	maxShifts = 30
)

// ballSearch is a bracket on the shift of the Hessian at which the step has length 1.
type ballSearch struct {
	factor linear.Cholesky
	step   []float64
	shift  float64 // of the step that was taken

	low, high     float64 // shifts that give too long a step or none, and too short a one
	atLow, atHigh float64 // 1/length there, which is nearly linear in the shift
}

// MinimizeInBall writes into d the minimum of gradient·d + ½·dᵀ·hessian·d over the rows and |d| <= 1, to within 5% of
// that radius. The Hessian may be indefinite. No row is soft, and some point inside the ball must satisfy them all.
func (s *Solver) MinimizeInBall(d []float64, hessian linear.Matrix, gradient []float64, rows []Row) {
	b := &s.ball
	b.step = linear.Resize(b.step, len(d))
	b.low = 0
	b.high = math.Inf(1)
	b.atLow = 0
	clear(d)
	size := linear.Norm(gradient) + hessian.Norm() + 1e-100
	shift := 1e-7*linear.Norm(gradient) + 1e-14*size
	b.shift = 2 * size
	for try := range maxShifts {
		shortness := 0.0
		if b.factor.Factorize(hessian, shift) {
			s.Minimize(b.step, &b.factor, gradient, rows, 0)
			shortness = 1 / linear.Norm(b.step)
		}
		if shortness > 1-rim {
			b.shift = shift
			copy(d, b.step)
			if try == 0 || shortness < 1+rim {
				return
			}
		}
		b.narrow(shift, shortness)
		if b.high < 1.01*b.low {
			return
		}
		shift = b.next(try, size)
	}
}

// Revise solves the last program of [Solver.MinimizeInBall] again with other rows. The ball pulls as hard as it did
// then, but no longer bounds the step, so the rows may lie outside it. It reports whether it ended at the optimum.
func (s *Solver) Revise(d []float64, hessian linear.Matrix, gradient []float64, rows []Row, softness float64) bool {
	return s.ball.factor.Factorize(hessian, s.ball.shift) && s.Minimize(d, &s.ball.factor, gradient, rows, softness)
}

func (b *ballSearch) narrow(shift, shortness float64) {
	if shortness > 1 {
		b.high = shift
		b.atHigh = shortness
	} else {
		b.low = shift
		b.atLow = shortness
	}
}

// next interpolates, and bisects every third time so that neither end of the bracket sticks.
func (b *ballSearch) next(try int, size float64) float64 {
	switch {
	case math.IsInf(b.high, 1):
		return max(4*b.low, size)
	case b.atLow > 0 && try%3 != 0:
		return b.low + (b.high-b.low)*(1-b.atLow)/(b.atHigh-b.atLow)
	}
	return max(math.Sqrt(b.low*b.high), b.high/30)
}
