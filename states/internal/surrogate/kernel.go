package surrogate

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// The kernel is the prior on how a model may change. For offsets u and v in radii, with t = u·v, it is
//
//	linearWeight·t + t² + bowlWeight·|u|²·|v|² + axisWeight·Σ uᵢ²·vᵢ² + cubic·t³ + quarticWeight·cubic²·t⁴
//
// With the first two terms alone this is Powell's least Frobenius norm update. The bowl lets one point show a curvature
// that is the same in all directions, and the sum expects more curvature along the axes than between them. The last
// two terms are no part of the model: they absorb what far points say. The weights were tuned on the smooth class.
const (
	linearWeight  = 1e4
	bowlWeight    = 1.0
	axisWeight    = 3.0
	usualCubic    = 5e-3
	quarticWeight = 1.2

	firstJitter  = 1e-13 // the fraction of its diagonal that is added to the kernel matrix
	jitterGrowth = 1e3
	// The variance of noise, in units of the kernel, stays between these, so that the models still learn.
	minNugget = 1e-12
	maxNugget = 1.0
)

// kernel is the factored kernel matrix of the samples, which serves every output.
type kernel struct {
	unit    float64       // the radius at the last fit
	scaled  linear.Matrix // the samples' offsets in that unit, a row each
	columns linear.Matrix // the same, a column each
	squared linear.Matrix // scaled, with each entry squared
	squares []float64     // of their lengths
	cubic   float64
	matrix  linear.Matrix

	factor, noisyFactor linear.Cholesky // for outputs without noise, and with it
	nugget              float64

	scratch linear.Matrix
}

func newKernel(n, capacity int) kernel {
	return kernel{
		scaled: linear.Zeros(capacity, n), squared: linear.Zeros(capacity, n), columns: linear.Zeros(n, capacity),
		matrix: linear.Zeros(capacity, capacity), cubic: usualCubic,
		squares: make([]float64, capacity), scratch: linear.Zeros(3, capacity),
	}
}

// lists returns three lists with an entry for each sample. They hold nothing of use, and the next call returns them again.
func (k *kernel) lists() (a, b, c []float64) {
	count := len(k.scaled)
	return k.scratch[0][:count], k.scratch[1][:count], k.scratch[2][:count]
}

// measure takes the samples' offsets, in units of a radius.
func (k *kernel) measure(samples []*Sample, radius float64) {
	count := len(samples)
	k.unit = radius
	k.scaled = k.scaled[:count]
	k.matrix = k.matrix[:count]
	k.squares = k.squares[:count]
	for a := range k.columns {
		k.columns[a] = k.columns[a][:count]
	}
	for i, p := range samples {
		k.squares[i] = p.Square / (radius * radius)
		for a, u := range linear.Scale(k.scaled[i], 1/radius, p.Offset) {
			k.columns[a][i] = u
			k.squared[i][a] = u * u
		}
	}
}

// prepare factors the kernel matrix of the samples that were measured.
func (k *kernel) prepare(noisy bool) {
	cubic := k.cubic
	quartic := quarticWeight * k.cubic * k.cubic
	axes, _, _ := k.lists()
	for i, u := range k.scaled {
		row := k.scaled[:i+1].Apply(k.matrix[i][:i+1], u)
		bowl := bowlWeight * k.squares[i]
		k.squared[:i+1].Apply(axes[:i+1], k.squared[i])
		for j, t := range row {
			row[j] = t*(linearWeight+t*(1+t*(cubic+t*quartic))) + bowl*k.squares[j] + axisWeight*axes[j]
		}
	}
	k.factorize(&k.factor)
	if noisy {
		k.addNugget()
		k.factorize(&k.noisyFactor)
	}
}

// addNugget adds the covariance of noise. Values are measured from the centre's, so all share the noise of that one.
func (k *kernel) addNugget() {
	nugget := linear.Clamp(k.nugget, minNugget, maxNugget)
	for i, row := range k.matrix {
		for j := range row[:i+1] {
			row[j] += nugget
		}
		row[i] += nugget
	}
}

func (k *kernel) factorize(factor *linear.Cholesky) {
	const minDiagonal = 1e-6 // for a sample at the centre itself
	for jitter := firstJitter; jitter < jitterGrowth; jitter *= jitterGrowth {
		for i, row := range k.matrix {
			row[i] += jitter * (row[i] + minDiagonal)
		}
		if factor.Factorize(k.matrix, 0) {
			return
		}
	}
	factor.Factorize(linear.Identity(len(k.matrix)), math.MaxFloat64) // the offsets have overflowed: learn nothing
}
