package model

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// The kernel is the prior on how a model may change. For offsets u and v in radii, with t = u·v, it is
//
//	linearWeight·t + t² + bowlWeight·|u|²·|v|² + axisWeight·Σ uᵢ²·vᵢ² + cubic·t³ + quarticWeight·cubic²·t⁴
//
// The bowl lets one point show a curvature that is the same in all directions, and the sum expects more curvature
// along the axes than between them. The last two terms are no part of the model: they soak up what far points say.
const (
	linearWeight  = 1e4
	bowlWeight    = 1.0
	axisWeight    = 3.0
	usualCubic    = 5e-3
	quarticWeight = 1.2

	firstJitter  = 1e-13 // the share of its diagonal that is added to the kernel matrix
	jitterGrowth = 1e3
	// The variance of noise, in units of the kernel, stays between these, so that the models still learn.
	minNugget = 1e-12
	maxNugget = 1.0
)

// regression is the factored kernel matrix of the samples, which serves every output.
type regression struct {
	unit    float64       // the radius at the last fit
	scaled  linear.Matrix // the samples' offsets in that unit, a row each
	across  linear.Matrix // the same, a column each
	squared linear.Matrix // scaled, with each entry squared
	squares []float64     // of their lengths
	cubic   float64
	kernel  linear.Matrix

	exact, blurred linear.Cholesky // for outputs without noise, and with it
	nugget         float64

	rest, curved, weights []float64 // scratch, with an entry for each sample
}

func newRegression(n, capacity int) regression {
	lists := linear.Zeros(4, capacity)
	return regression{
		scaled: linear.Zeros(capacity, n), squared: linear.Zeros(capacity, n), across: linear.Zeros(n, capacity),
		kernel: linear.Zeros(capacity, capacity), cubic: usualCubic,
		squares: lists[0], rest: lists[1], curved: lists[2], weights: lists[3],
	}
}

// prepare factors the kernel matrix of the samples that were measured.
func (r *regression) prepare(noisy bool) {
	cubic := r.cubic
	quartic := quarticWeight * r.cubic * r.cubic
	for i, u := range r.scaled {
		row := r.scaled[:i+1].Apply(r.kernel[i][:i+1], u)
		bowl := bowlWeight * r.squares[i]
		axes := r.squared[:i+1].Apply(r.weights[:i+1], r.squared[i])
		for j, t := range row {
			row[j] = t*(linearWeight+t*(1+t*(cubic+t*quartic))) + bowl*r.squares[j] + axisWeight*axes[j]
		}
	}
	r.factorize(&r.exact)
	if noisy {
		r.addNugget()
		r.factorize(&r.blurred)
	}
}

// measure takes the samples' offsets, in units of a radius.
func (r *regression) measure(samples []*sample, radius float64) {
	count := len(samples)
	r.unit = radius
	r.scaled = r.scaled[:count]
	r.kernel = r.kernel[:count]
	r.squares = r.squares[:count]
	r.rest = r.rest[:count]
	r.curved = r.curved[:count]
	r.weights = r.weights[:count]
	for a := range r.across {
		r.across[a] = r.across[a][:count]
	}
	for i, p := range samples {
		r.squares[i] = p.square / (radius * radius)
		for a, u := range linear.Scale(r.scaled[i], 1/radius, p.offset) {
			r.across[a][i] = u
			r.squared[i][a] = u * u
		}
	}
}

// addNugget adds the covariance of noise. Values are measured from the centre's, so all share the noise of that one.
func (r *regression) addNugget() {
	nugget := linear.Clamp(r.nugget, minNugget, maxNugget)
	for i, row := range r.kernel {
		for j := range row[:i+1] {
			row[j] += nugget
		}
		row[i] += nugget
	}
}

func (r *regression) factorize(factor *linear.Cholesky) {
	const minDiagonal = 1e-6 // for a sample at the centre itself
	for jitter := firstJitter; jitter < jitterGrowth; jitter *= jitterGrowth {
		for i, row := range r.kernel {
			row[i] += jitter * (row[i] + minDiagonal)
		}
		if factor.Factorize(r.kernel, 0) {
			return
		}
	}
	factor.Factorize(linear.Identity(len(r.kernel)), math.MaxFloat64) // the offsets have overflowed: learn nothing
}
