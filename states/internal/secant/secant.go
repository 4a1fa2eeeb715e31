// Package secant holds the quasi-Newton updates, as given by Cardoso (1999), chapters 3 and 4.
// Each changes a matrix B so that B·s = y. None guards against a small divisor: that rule is the method's.
package secant

import (
	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/states/internal/matrix"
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

// Miss returns y − B·s. It is valid until the pair's next use.
func (p Pair) Miss(b matrix.Matrix) []float64 {
	copy(p.work, p.Y)
	b.AddProduct(p.work, -1, p.S)
	return p.work
}

// Curvature returns sᵀ·B·s.
func (p Pair) Curvature(b matrix.Matrix) float64 {
	b.Product(p.work, p.S)
	return floats.Dot(p.S, p.work)
}

// Broyden is the least change to a matrix of any shape.
func (p Pair) Broyden(a matrix.Matrix) { a.AddOuter(1/floats.Dot(p.S, p.S), p.Miss(a), p.S) }

// SR1 is the symmetric update of rank one.
func (p Pair) SR1(b matrix.Matrix) {
	miss := p.Miss(b)
	b.AddOuter(1/floats.Dot(miss, p.S), miss, miss)
}

// PSB is Powell's symmetric form of Broyden's update.
func (p Pair) PSB(b matrix.Matrix) { p.rankTwo(b, p.S) }

// DFP is the update of Davidon, Fletcher and Powell.
func (p Pair) DFP(b matrix.Matrix) { p.rankTwo(b, p.Y) }

// BFGS is the update of Broyden, Fletcher, Goldfarb and Shanno.
func (p Pair) BFGS(b matrix.Matrix) {
	b.Product(p.work, p.S)
	b.AddOuter(-1/floats.Dot(p.S, p.work), p.work, p.work)
	b.AddOuter(1/floats.Dot(p.S, p.Y), p.Y, p.Y)
}

// InverseBFGS is [Pair.BFGS] on H = B⁻¹.
func (p Pair) InverseBFGS(h matrix.Matrix) { p.Swapped().DFP(h) }

// InverseDFP is [Pair.DFP] on H = B⁻¹.
func (p Pair) InverseDFP(h matrix.Matrix) { p.Swapped().BFGS(h) }

// InverseSR1 is [Pair.SR1] on H = B⁻¹.
func (p Pair) InverseSR1(h matrix.Matrix) { p.Swapped().SR1(h) }

// Swapped exchanges s and y, which turns a condition on B into one on its inverse.
func (p Pair) Swapped() Pair { return Pair{p.Y, p.S, p.work} }

func (p Pair) rankTwo(b matrix.Matrix, u []float64) {
	miss := p.Miss(b)
	scale := 1 / floats.Dot(u, p.S)
	b.AddOuter(scale, miss, u)
	b.AddOuter(scale, u, miss)
	b.AddOuter(-floats.Dot(miss, p.S)*scale*scale, u, u)
}
