package machines_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

var noises = map[string]func(f float64, random *rand.Rand) float64{
	"additive": noisy(0.1),
	"loud":     noisy(3),
	"relative": func(f float64, random *rand.Rand) float64 { return f * (1 + 0.2*random.NormFloat64()) },
	"cauchy":   func(f float64, random *rand.Rand) float64 { return f + 0.05*math.Tan(math.Pi*(random.Float64()-0.5)) },
}

// noisyShapes have their minimum, 0, at z = 0.
var noisyShapes = map[string]func(z []float64) float64{
	"sphere": sphere,
	"ellipsoid": func(z []float64) (f float64) {
		for i, v := range z {
			f += math.Pow(100, float64(i)/float64(len(z)-1)) * v * v
		}
		return f
	},
	"lopsided": func(z []float64) float64 { return sumOver(z, func(v float64) float64 { return math.Exp(v) - v - 1 }) },
	"cone":     func(z []float64) float64 { return math.Sqrt(sphere(z)) },
	"valley": func(z []float64) (f float64) {
		for i, v := range z[1:] {
			f += 10*math.Pow(v+1-math.Pow(z[i]+1, 2), 2) + z[i]*z[i]
		}
		return f
	},
}

// turned moves a shape's minimum to a random point, and mirrors it in a random plane.
func turned(shape func([]float64) float64, n int, seed uint64) func(x []float64) float64 {
	random := rand.New(rand.NewPCG(seed, 11))
	centre := make([]float64, n)
	normal := make([]float64, n)
	for i := range n {
		centre[i] = 4*random.Float64() - 2
		normal[i] = random.NormFloat64()
	}
	return func(x []float64) float64 {
		z := make([]float64, n)
		along := 0.0
		for i := range z {
			z[i] = x[i] - centre[i]
			along += 2 * z[i] * normal[i] / sphere(normal)
		}
		for i := range z {
			z[i] -= along * normal[i]
		}
		return shape(z)
	}
}

// simulated is a problem whose black box draws its noise from the call's seed.
func simulated(n int, inequalities int, run func(x, y []float64, random *rand.Rand)) *problem.Problem {
	calls := 0
	return &problem.Problem{
		Start: slices.Repeat([]float64{1}, n), Lower: slices.Repeat([]float64{-5}, n), Upper: slices.Repeat([]float64{5}, n), Stochastic: true,
		BlackBox: &problem.BlackBox{Inequalities: inequalities, Evaluate: func(ctx context.Context, x, y []float64) error {
			seed := problem.CallOf(ctx).Seed
			if seed == 0 {
				calls++
				seed = int64(calls)
			}
			run(x, y, rand.New(rand.NewPCG(uint64(seed), math.Float64bits(x[0]))))
			return nil
		}},
	}
}

// finalMeanOfCMAES lets it run to the budget, from its last mean whenever it stops.
func finalMeanOfCMAES(t *testing.T, p *problem.Problem, budget int, seed int64) (mean []float64) {
	plain := *p
	plain.Stochastic = false
	watch := machines.OnTransition(func(record engine.Record) error {
		mean = record.Vars().Get("x").List
		return nil
	})
	solve(t, "cmaes", &plain, watch, machines.MaxEvaluations(budget), machines.Seed(seed))
	return mean
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func TestNoisyBeatsTheMeanOfCMAES(t *testing.T) {
	sizes := []int{3}
	seeds := uint64(5)
	if long {
		sizes = []int{2, 5, 10}
	}
	covered := 0
	runs := 0
	for _, noise := range []string{"additive", "loud", "relative", "cauchy"} {
		logRatios := 0.0
		line := ""
		for _, shape := range []string{"sphere", "ellipsoid", "lopsided", "cone", "valley"} {
			for _, n := range sizes {
				var ours, theirs []float64
				for seed := range seeds {
					truth := turned(noisyShapes[shape], n, seed)
					p := simulated(n, 0, func(x, y []float64, random *rand.Rand) { y[0] = noises[noise](truth(x), random) })
					result := solve(t, "auto", p, machines.MaxEvaluations(200*n), machines.Seed(int64(seed)))
					ours = append(ours, truth(result.X)+1e-12)
					theirs = append(theirs, truth(finalMeanOfCMAES(t, p, 200*n, int64(seed)))+1e-12)
					runs++
					if math.Abs(result.F-truth(result.X)) <= 2*result.StandardError {
						covered++
					}
				}
				logRatios += math.Log(median(ours) / median(theirs))
				line += fmt.Sprintf(" %.2g", median(ours)/median(theirs))
			}
			line += " |"
		}
		ratio := math.Exp(logRatios / float64(len(noisyShapes)*len(sizes)))
		t.Logf("%s noise: the true value is %.2g of CMA-ES's:%s", noise, ratio, line)
		if ratio > 0.5 {
			t.Errorf("in %s noise the true value is %.2g of CMA-ES's", noise, ratio)
		}
	}
	t.Logf("%d of %d values are within two standard errors", covered, runs)
	if share := float64(covered) / float64(runs); share < 0.88 || share > 0.995 {
		t.Errorf("%d of %d values are within two standard errors", covered, runs)
	}
}
