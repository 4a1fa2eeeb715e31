package cmaes

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// A stepped variable keeps a standard deviation of at least this many steps, or μ_eff/n if that is less.
// The value is our own choice: a neighbour is then drawn about once in a hundred samples.
const minStepsDeviation = 0.2

// distribution is the normal distribution of a generation: x = mean + sigma·stretch∘(C^½·z), with z ~ N(0, I).
type distribution struct {
	parameters
	mean    []float64 // nil until the search has a start
	sigma   float64
	c       covariance
	stretch []float64 // above 1 where a stepped variable would otherwise stop moving

	pSigma, pc []float64 // the evolution paths
	zw, yw     []float64 // the weighted means of the parents' z and y
}

func newDistribution(h merit.Handover, lambda int) distribution {
	n := len(h.Scales)
	return distribution{
		parameters: newParameters(n, lambda), sigma: h.Radius, c: newCovariance(h), stretch: slices.Repeat([]float64{1}, n),
		pSigma: make([]float64, n), pc: make([]float64, n), zw: make([]float64, n), yw: make([]float64, n),
	}
}

// deviation returns the standard deviation of variable i.
func (d *distribution) deviation(i int) float64 { return d.sigma * d.stretch[i] * d.c.deviation(i) }

// keepAboveSteps stretches each stepped variable whose deviation has become too small to reach its neighbours.
func (d *distribution) keepAboveSteps(steps []float64) {
	minSteps := min(minStepsDeviation, d.muEff/float64(len(d.mean)))
	for i, step := range steps {
		if step > 0 {
			d.stretch[i] = max(1, minSteps*step/(d.sigma*d.c.deviation(i)))
		}
	}
}

func (d *distribution) sample(o *offspring, random *rand.Rand) {
	d.c.transform(o.x, o.y, linear.Gaussian(o.z, random))
	for i, step := range o.x {
		o.x[i] = d.mean[i] + d.sigma*d.stretch[i]*step
	}
	o.point.X = append(o.point.X[:0], o.x...)
}

// recombine moves the mean to the weighted mean of the best mu offspring.
func (d *distribution) recombine(ranked generation) {
	clear(d.zw)
	clear(d.yw)
	clear(d.mean)
	for i, o := range ranked[:d.mu] {
		linear.AddScaled(d.zw, d.weights[i], o.z)
		linear.AddScaled(d.yw, d.weights[i], o.y)
		linear.AddScaled(d.mean, d.weights[i], o.x)
	}
}

// adaptStepSize is cumulative step-size adaptation. Sigma grows by at most a factor e in a generation.
func (d *distribution) adaptStepSize() {
	d.cumulate(d.pSigma, d.cSigma, 1, d.zw)
	d.sigma *= math.Exp(min(1, d.cSigma/d.dSigma*(linear.Norm(d.pSigma)/d.chiN-1)))
}

// hSigma is 0 while sigma is far too small and growing, which must not stretch the covariance too. g counts from 0.
func (d *distribution) hSigma(g int) float64 {
	biasCorrection := math.Sqrt(1 - math.Pow(1-d.cSigma, 2*float64(g+1)))
	if linear.Norm(d.pSigma)/d.chiN/biasCorrection > 1.4+2/float64(len(d.mean)+1) {
		return 0
	}
	return 1
}

// adaptCovariance makes the rank-one update and the active rank-μ update of generation g.
func (d *distribution) adaptCovariance(ranked generation, g int) {
	d.cumulate(d.pc, d.cc, d.hSigma(g), d.yw)
	d.c.scale(d.decay)
	d.c.add(d.c1, d.pc)
	for i, o := range ranked {
		w := d.weights[i]
		if w < 0 {
			w *= float64(len(d.mean)) / linear.Dot(o.z, o.z) // keeps C positive definite
		}
		d.c.add(d.cMu*w, o.y)
	}
}

// cumulate sets an evolution path to (1 − c)·path + h·√(c·(2 − c)·μ_eff)·step.
func (d *distribution) cumulate(path []float64, c, h float64, step []float64) {
	linear.Scale(path, 1-c, path)
	linear.AddScaled(path, h*math.Sqrt(c*(2-c)*d.muEff), step)
}

// axes returns steps that span the ellipsoid of one standard deviation, or some of them.
func (d *distribution) axes() [][]float64 {
	axes := d.c.axes()
	for _, axis := range axes {
		for i := range axis {
			axis[i] *= d.sigma * d.stretch[i]
		}
	}
	return axes
}
