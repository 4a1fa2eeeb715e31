package cmaes

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// Above this many variables the covariance is diagonal: a full one would take too long to learn and to decompose.
	maxFullCovariance = 100
	// A full covariance is decomposed once in a generation for every this many variables, which keeps the work per sample near n².
	variablesPerDelay = 10
	// Rounding ruins a full covariance whose axes differ by more than this factor, whose square is near 1/ε.
	maxAxisRatio = 3e7
	// A generation takes no more than this fraction off one variance of a diagonal, which keeps it positive.
	maxLoss      = 0.5
	maxShownAxes = 10
)

// covariance is the matrix C, in the coordinates of a frame.
type covariance interface {
	// transform makes y of a normal z, and the step in the variables of y.
	transform(step, y, z []float64)
	// scale multiplies the covariance, and add adds weight·y·yᵀ. They take effect with decompose.
	scale(factor float64)
	add(weight float64, y []float64)
	// decompose reports whether the covariance is still of use.
	decompose() bool
	// deviation returns the standard deviation of the step in variable i.
	deviation(i int) float64
	// axisRatio returns the longest axis over the shortest.
	axisRatio() float64
	// axes returns steps in the variables that span the ellipsoid of one deviation, or some of them.
	axes() [][]float64
}

func newCovariance(h merit.Handover) covariance {
	n := len(h.Scales)
	if n > maxFullCovariance {
		ones := slices.Repeat([]float64{1}, n)
		return &diagonal{scales: h.Scales, variances: ones, roots: slices.Clone(ones)}
	}
	basis := h.Coordinates().Basis
	return &full{basis: basis, c: linear.Identity(n), root: linear.Identity(n), steps: basis.Clone(), ratio: 1}
}

type full struct {
	basis, c    linear.Matrix
	root, steps linear.Matrix // the covariance's square root, and basis·root
	eigen       linear.Eigen
	ratio       float64
	waited      int
}

func (f *full) transform(step, y, z []float64)  { f.basis.Apply(step, f.root.Apply(y, z)) }
func (f *full) scale(factor float64)            { f.c.SetScaled(factor, f.c) }
func (f *full) add(weight float64, y []float64) { f.c.AddOuter(weight, y, y) }
func (f *full) deviation(i int) float64         { return linear.Norm(f.steps[i]) }
func (f *full) axisRatio() float64              { return f.ratio }
func (f *full) axes() [][]float64               { return f.steps.Transposed() }

func (f *full) decompose() bool {
	n := len(f.basis)
	f.waited++
	if f.waited <= n/variablesPerDelay {
		return true
	}
	f.waited = 0
	if !f.eigen.Decompose(f.c) {
		return false
	}
	ratio := math.Sqrt(f.eigen.Values[n-1] / f.eigen.Values[0])
	if !(ratio < maxAxisRatio) {
		return false
	}
	f.ratio = ratio
	f.eigen.Power(f.root, 0.5)
	f.steps.SetProduct(f.basis, f.root)
	return true
}

type diagonal struct{ scales, variances, roots []float64 }

func (d *diagonal) scale(factor float64)    { linear.Scale(d.variances, factor, d.variances) }
func (d *diagonal) deviation(i int) float64 { return d.scales[i] * d.roots[i] }
func (d *diagonal) axisRatio() float64      { return slices.Max(d.roots) / slices.Min(d.roots) }

func (d *diagonal) transform(step, y, z []float64) {
	for i, root := range d.roots {
		y[i] = root * z[i]
		step[i] = d.scales[i] * y[i]
	}
}

func (d *diagonal) add(weight float64, y []float64) {
	for i, v := range y {
		d.variances[i] += weight * v * v
	}
}

func (d *diagonal) decompose() bool {
	for i, root := range d.roots {
		d.variances[i] = max(d.variances[i], (1-maxLoss)*root*root)
		d.roots[i] = math.Sqrt(d.variances[i])
	}
	return linear.Finite(d.axisRatio())
}

func (d *diagonal) axes() [][]float64 {
	axes := linear.Zeros(maxShownAxes, len(d.roots))
	for i, axis := range axes {
		axis[i] = d.deviation(i)
	}
	return axes
}
