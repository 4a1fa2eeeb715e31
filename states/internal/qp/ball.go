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
	shift  float64   // of the step that was taken
	free   []bool    // the variables that the ball leaves out; nil if there are none
	kept   []float64 // scratch

	low, high     float64 // shifts that give too long a step or none, and too short a one
	atLow, atHigh float64 // 1/length there, which is nearly linear in the shift
}

// MinimizeInBall writes into d the minimum of gradient·d + ½·dᵀ·hessian·d over the rows and |d| <= 1, to within 5% of
// that radius. The Hessian may be indefinite. No row is soft, and some point inside the ball must satisfy them all.
func (s *Solver) MinimizeInBall(d []float64, hessian linear.Matrix, gradient []float64, rows []Row) {
	s.MinimizeInCylinder(d, hessian, gradient, rows, nil)
}

// MinimizeInCylinder is [Solver.MinimizeInBall] with a ball that leaves out the variables that are marked as free.
// The Hessian must be positive definite in those.
func (s *Solver) MinimizeInCylinder(d []float64, hessian linear.Matrix, gradient []float64, rows []Row, free []bool) {
	b := &s.ball
	b.free = free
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
		if b.factorize(hessian, shift) {
			s.Minimize(b.step, &b.factor, gradient, rows, 0)
			shortness = 1 / b.length()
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
	return s.ball.factorize(hessian, s.ball.shift) && s.Minimize(d, &s.ball.factor, gradient, rows, softness)
}

func (b *ballSearch) factorize(hessian linear.Matrix, shift float64) bool {
	if b.free == nil {
		return b.factor.Factorize(hessian, shift)
	}
	b.kept = b.kept[:0]
	for i, isFree := range b.free {
		b.kept = append(b.kept, hessian[i][i])
		if !isFree {
			hessian[i][i] += shift
		}
	}
	isPositive := b.factor.Factorize(hessian, 0)
	for i, diagonal := range b.kept {
		hessian[i][i] = diagonal
	}
	return isPositive
}

func (b *ballSearch) length() float64 {
	b.kept = append(b.kept[:0], b.step...)
	for i, isFree := range b.free {
		if isFree {
			b.kept[i] = 0
		}
	}
	return linear.Norm(b.kept)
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
