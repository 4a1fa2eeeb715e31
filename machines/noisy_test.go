package machines_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/journal"
	"github.com/fsmrun/fsmrun/states"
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
			f += 10*square(v+1-square(z[i]+1)) + z[i]*z[i]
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

// bowlWithLimit has its minimum, 0.5, at (0.5, 0.5), on the constraint. That has noise of the given size.
func bowlWithLimit(noise float64) *problem.Problem {
	return simulated(2, 1, func(x, y []float64, random *rand.Rand) {
		y[0] = sphere([]float64{x[0] - 1, x[1] - 1}) + 0.1*random.NormFloat64()
		y[1] = math.Sqrt(2*sphere(x)) - 1 + noise*random.NormFloat64()
	})
}

// noisyAlloys is best, at 0.9, with the third label, if the other variables have settled under any.
func noisyAlloys() *problem.Problem {
	p := simulated(3, 0, func(x, y []float64, random *rand.Rand) {
		y[0] = []float64{1.2, 1.5, 0.9, 1.1}[int(x[0])-1] + sphere(x[1:]) + 0.2*random.NormFloat64()
	})
	p.Domains = []problem.Domain{{Choices: []string{"a", "b", "c", "d"}}, {}, {}}
	return p
}

func stochasticFile(t *testing.T, file string) *problem.Problem {
	return parse(t, "stochastic = true\n"+file)
}

// fadingNoise has no noise left at its minimum.
func fadingNoise() *problem.Problem {
	return simulated(2, 0, func(x, y []float64, random *rand.Rand) { y[0] = noises["relative"](sphere(x), random) })
}

var _ = tour("noisy", func(t *testing.T, watch machines.Option) {
	budget := machines.MaxEvaluations(500)
	solve(t, "auto", bowlWithLimit(0), watch, budget)
	solve(t, "auto", noisyAlloys(), watch, budget)
	solve(t, "auto", fadingNoise(), watch)
	solve(t, "auto", stochasticFile(t, "minimize = 'x1^2'\nstart = [1]"), watch)
	solve(t, "auto", stochasticFile(t, "minimize = 'x1'\nstart = [1]"), watch)
	labels := simulated(1, 0, func(_, y []float64, _ *rand.Rand) { y[0] = math.NaN() })
	labels.Domains = []problem.Domain{{Choices: []string{"a", "b"}}}
	solve(t, "auto", labels, watch, budget)
})

func TestNoisyConstraintsAreMetInTruth(t *testing.T) {
	for _, noise := range []float64{0, 0.05} {
		for seed := range int64(5) {
			result := solve(t, "auto", bowlWithLimit(noise), machines.MaxEvaluations(600), machines.Seed(seed))
			truth := sphere([]float64{result.X[0] - 1, result.X[1] - 1})
			if !result.Feasible || math.Sqrt(2*sphere(result.X))-1 > 1e-6+noise/10 || truth > 0.56 {
				t.Errorf("noise %v, seed %d: f = %v at %v, feasible %v", noise, seed, truth, result.X, result.Feasible)
			}
		}
	}
}

func TestNoisyIntegersAndLabels(t *testing.T) {
	for seed := range int64(3) {
		games := simulated(2, 0, func(x, y []float64, random *rand.Rand) {
			d := sphere([]float64{x[0] - 200, x[1] - 120}) / 1e4
			y[0] = 0
			for range 48 {
				if random.Float64() < 0.6-0.2*d/(1+d) {
					y[0] += 1.0 / 48
				}
			}
		})
		games.Maximize = true
		games.Start = []float64{100, 250}
		games = boxed(games, []float64{0, 0}, []float64{400, 400}, []float64{1, 1})
		if result := solve(t, "auto", games, machines.MaxEvaluations(1000), machines.Seed(seed)); !near(result.X, []float64{200, 120}, 20) || math.Abs(result.F-0.6) > 0.04 {
			t.Errorf("seed %d: %v at %v", seed, result.F, result.X)
		}
		games.Stochastic = false
		if result := solve(t, "auto", games, machines.Cache(), machines.Seed(seed)); !strings.Contains(result.Message, "--stochastic") {
			t.Errorf("seed %d, without the flag: %s", seed, result.Message)
		}
		if result := solve(t, "auto", noisyAlloys(), machines.MaxEvaluations(800), machines.Seed(seed)); !near(result.X, []float64{3, 0, 0}, 0.15) {
			t.Errorf("seed %d: the labels end at %v", seed, result.X)
		}
	}
}

func TestLuckDoesNotReachATarget(t *testing.T) {
	for target, want := range map[float64]states.Status{0.4: states.MaxEvaluations, 0.7: states.Target} {
		if result := solve(t, "auto", bowlWithLimit(0), machines.MaxEvaluations(500), machines.Target(target)); result.Status != want {
			t.Errorf("the target %v: %s with f = %v", target, result.Status, result.F)
		}
	}
}

func TestAnyMachinesAnswerIsSampledWithinTheBudget(t *testing.T) {
	seeds := map[int64]bool{}
	p := goProblem(sphere, 1, 1).WithBlackBox(problem.BlackBox{Evaluate: func(ctx context.Context, x, y []float64) error {
		seed := problem.CallOf(ctx).Seed
		seeds[seed] = true
		y[0] = sphere(x) + rand.New(rand.NewPCG(uint64(seed), 1)).NormFloat64()
		return nil
	}})
	p.Stochastic = true
	result := solve(t, "cmaes", p, machines.MaxEvaluations(240))
	if result.Evaluations != 240 || len(seeds) != 240 || result.Samples != 20 || math.Abs(result.F-sphere(result.X)) > 3*result.StandardError {
		t.Errorf("%d evaluations with %d seeds; %v ± %v from %d samples", result.Evaluations, len(seeds), result.F, result.StandardError, result.Samples)
	}
}

func TestAStochasticRunResumesExactlyAndGoesOn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.journal")
	calls := 0
	run := func(path string, budget, stopAt int) machines.Result {
		j, err := journal.Open(path, simulated(2, 0, func(x, y []float64, random *rand.Rand) {
			calls++
			y[0] = sphere(x) + 0.1*random.NormFloat64()
		}))
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = j.Close() }()
		seen := 0
		return solve(t, "auto", j.Problem(), machines.MaxEvaluations(budget), machines.OnEvaluation(func(machines.Evaluation) error {
			seen++
			if seen == stopAt {
				return machines.ErrStop
			}
			return nil
		}))
	}
	want := run(path+".unbroken", 200, 0)
	calls = 0
	if stopped := run(path, 200, 90); stopped.Status != states.Interrupted || sphere(stopped.X) > 0.5 || stopped.Samples < 2 {
		t.Errorf("%s at %v, with %d samples", stopped.Status, stopped.X, stopped.Samples)
	}
	expectSameResult(t, run(path, 200, 0), want)
	expectSameResult(t, run(path, 200, 0), want)
	if longer := run(path, 400, 0); calls != 400 || longer.Evaluations != 400 || sphere(longer.X) > 0.01 {
		t.Errorf("%d calls for %d evaluations, ending at %v", calls, longer.Evaluations, longer.X)
	}
}
