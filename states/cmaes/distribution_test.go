package cmaes

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

// The values are worked out from the formulas of Hansen (2016), table 1.
func TestParametersForTenVariables(t *testing.T) {
	p := newParameters(10, 10)
	tasktest.Near(t, "the parents' weights", 1e-4, p.weights[:p.mu], 0.4563, 0.2708, 0.1622, 0.0852, 0.0255)
	tasktest.Near(t, "μ_eff, cσ, dσ, cc, c1, cμ, χn", 1e-4, []float64{p.muEff, p.cSigma, p.dSigma, p.cc, p.c1, p.cMu, p.chiN},
		3.1673, 0.2844, 1.2844, 0.2950, 0.01528, 0.02355, 3.0847)
	tasktest.Near(t, "c1 + cμ·Σw and the decay", 1e-12, []float64{p.c1 + p.cMu*floats.Sum(p.weights), p.decay}, 0, 1)
}

func unitDistribution(n, lambda int) distribution {
	d := newDistribution(merit.Handover{Scales: slices.Repeat([]float64{1}, n), Radius: 1}, lambda)
	d.mean = make([]float64, n)
	return d
}

func TestOneGenerationAlongAnAxis(t *testing.T) {
	d := unitDistribution(2, 4)
	g := newGeneration(2, 4)
	for i, z := range [][]float64{{1, 0}, {1, 0}, {0, 1}, {0, -1}} {
		copy(g[i].z, z)
		copy(g[i].y, z)
		copy(g[i].x, z)
	}
	d.recombine(g)
	d.adaptStepSize()
	d.adaptCovariance(g, 0)
	path := math.Sqrt(d.cSigma * (2 - d.cSigma) * d.muEff)
	tasktest.Near(t, "the mean", 1e-12, d.mean, 1, 0)
	tasktest.Near(t, "pσ and σ", 1e-12, append(d.pSigma, d.sigma), path, 0, math.Exp(d.cSigma/d.dSigma*(path/d.chiN-1)))
	along := d.decay + d.c1*d.cc*(2-d.cc)*d.muEff + d.cMu
	across := d.decay + d.cMu*2*floats.Sum(d.weights[d.mu:])
	if !d.c.decompose() || across >= d.decay {
		t.Fatal("the active update did not shrink the direction of the bad points")
	}
	tasktest.Near(t, "the deviations", 1e-12, []float64{d.c.deviation(0), d.c.deviation(1)}, math.Sqrt(along), math.Sqrt(across))
}

func TestALongPathStallsTheRankOneUpdate(t *testing.T) {
	d := unitDistribution(2, 6)
	for length, want := range map[float64]float64{1: 1, 5: 0} {
		d.pSigma[0] = length
		if got := d.hSigma(10); got != want {
			t.Errorf("hσ = %v for a path of length %v", got, length)
		}
	}
}

func TestRankingPutsFailuresLastAndPenalisesTheOutside(t *testing.T) {
	g := newGeneration(1, 5)
	for i, o := range g {
		o.fitness = float64(i)
	}
	g[0].point.Fail()
	g[1].x[0] = 3 // two deviations outside
	g.sort()
	d := unitDistribution(1, 5)
	valid := g.valid()
	valid.penaliseOutside(problem.Space{Lower: []float64{-1}, Upper: []float64{1}, Step: []float64{0}}, &d, 0)
	if len(valid) != 4 || valid[0].fitness != 1+boxPenalty*2*4 || valid[1].fitness != 2 {
		t.Errorf("%d are valid, and the first two have %v and %v", len(valid), valid[0].fitness, valid[1].fitness)
	}
}
