// Package secant holds the quasi-Newton updates, as given by Cardoso (1999), chapters 3 and 4.
// Each changes a matrix B so that B·s = y. None guards against a small divisor: that rule is the method's.
package secant

import (
	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// Pair is a step S, and the change Y that it made in a gradient or a vector function.
type Pair struct {
	S, Y []float64
	work []float64
}

// NewPair returns a pair for matrices of the given shape.
func NewPair(rows, columns int) Pair {
	return Pair{make([]float64, columns), make([]float64, rows), make([]float64, rows)}
}

// Residual returns y − B·s. It is valid until the pair's next use.
func (p Pair) Residual(b linear.Matrix) []float64 {
	return linear.Sum(p.work, p.Y, -1, b.Apply(p.work, p.S))
}

// Curvature returns sᵀ·B·s.
func (p Pair) Curvature(b linear.Matrix) float64 {
	b.Apply(p.work, p.S)
	return floats.Dot(p.S, p.work)
}

// Broyden is the least change to a matrix of any shape.
func (p Pair) Broyden(a linear.Matrix) { a.AddOuter(1/floats.Dot(p.S, p.S), p.Residual(a), p.S) }

// SR1 is the symmetric update of rank one.
func (p Pair) SR1(b linear.Matrix) {
	r := p.Residual(b)
	b.AddOuter(1/floats.Dot(r, p.S), r, r)
}

// PSB is Powell's symmetric form of Broyden's update.
func (p Pair) PSB(b linear.Matrix) { p.rankTwo(b, p.S) }

// DFP is the update of Davidon, Fletcher and Powell.
func (p Pair) DFP(b linear.Matrix) { p.rankTwo(b, p.Y) }

// BFGS is the update of Broyden, Fletcher, Goldfarb and Shanno.
func (p Pair) BFGS(b linear.Matrix) {
	b.Apply(p.work, p.S)
	b.AddOuter(-1/floats.Dot(p.S, p.work), p.work, p.work)
	b.AddOuter(1/floats.Dot(p.S, p.Y), p.Y, p.Y)
}

// DampedBFGS is [Pair.BFGS] with Powell's damping (Nocedal and Wright, 2006, procedure 18.2, where maxLoss is
// 0.8). It first moves Y toward B·s, so that the curvature along s loses no more than that fraction.
func (p Pair) DampedBFGS(b linear.Matrix, maxLoss float64) {
	sBs := p.Curvature(b)
	if sy := floats.Dot(p.S, p.Y); sy < (1-maxLoss)*sBs {
		theta := maxLoss * sBs / (sBs - sy)
		floats.Scale(theta, p.Y)
		floats.AddScaled(p.Y, 1-theta, b.Apply(p.work, p.S))
	}
	p.BFGS(b)
}

// InverseBFGS is [Pair.BFGS] on H = B⁻¹.
func (p Pair) InverseBFGS(h linear.Matrix) { p.Swapped().DFP(h) }

// InverseDFP is [Pair.DFP] on H = B⁻¹.
func (p Pair) InverseDFP(h linear.Matrix) { p.Swapped().BFGS(h) }

// InverseSR1 is [Pair.SR1] on H = B⁻¹.
func (p Pair) InverseSR1(h linear.Matrix) { p.Swapped().SR1(h) }

// Swapped exchanges s and y, which turns a condition on B into one on its inverse.
func (p Pair) Swapped() Pair { return Pair{p.Y, p.S, p.work} }

// rankTwo adds (r·uᵀ + u·rᵀ)/uᵀs − (rᵀs)·u·uᵀ/(uᵀs)², where r = y − B·s. The last term is folded into r.
func (p Pair) rankTwo(b linear.Matrix, u []float64) {
	r := p.Residual(b)
	us := floats.Dot(u, p.S)
	floats.AddScaled(r, -floats.Dot(r, p.S)/(2*us), u)
	b.AddOuter(1/us, r, u)
	b.AddOuter(1/us, u, r)
}
