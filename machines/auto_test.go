package machines_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

func storiesOf(machine string) []story {
	if machine == "model" {
		return slices.Concat(smoothStories, modelStories)
	}
	return slices.Concat(smoothStories, autoStories)
}

func tellStories(machine string) bool {
	return tour(machine, func(t *testing.T, watch machines.Option) {
		for _, s := range storiesOf(machine) {
			s.run(t, machine, watch)
		}
	})
}

var (
	_ = tellStories("auto")
	_ = tellStories("model")
)

// distorted returns the problem with another objective, which may depend on chance. It is for runs with one job.
func distorted(p *problem.Problem, distort func(float64, *rand.Rand) float64) *problem.Problem {
	box := *p.BlackBox
	random := rand.New(rand.NewPCG(1, 2))
	box.Evaluate = func(ctx context.Context, x, y []float64) error {
		err := p.BlackBox.Evaluate(ctx, x, y)
		y[0] = distort(y[0], random)
		return err
	}
	return p.WithBlackBox(box)
}

func TestAutoAndModelEndTruthfully(t *testing.T) {
	for _, machine := range []string{"auto", "model"} {
		for _, s := range storiesOf(machine) {
			t.Run(machine+"/"+s.name, func(t *testing.T) {
				result := s.run(t, machine)
				if result.Status != cmp.Or(s.status, states.Converged) || !strings.Contains(result.Message, s.message) {
					t.Errorf("it ended as %s: %s", result.Status, result.Message)
				}
				if s.off > 0 && !(math.Abs(result.F-s.f) <= s.off && result.Feasible) {
					t.Errorf("f = %v at %v, not %v", result.F, result.X, s.f)
				}
				if result.Evaluations > s.most {
					t.Errorf("%d evaluations, more than %d", result.Evaluations, s.most)
				}
			})
		}
	}
}

// With the formula in view auto takes another path, on which it may stall. It must not converge to a wrong answer.
func TestAutoEndsTruthfullyOnFormulas(t *testing.T) {
	for _, s := range storiesOf("auto") {
		if s.distort != nil {
			continue
		}
		p, err := s.typed.Problem()
		if err != nil {
			t.Fatal(err)
		}
		result := solve(t, "auto", p, s.options...)
		if want := cmp.Or(s.status, states.Converged); result.Status != want && result.Status != states.Stalled {
			t.Errorf("%s: it ended as %s: %s", s.name, result.Status, result.Message)
		}
		if s.off > 0 && !(math.Abs(result.F-s.f) <= s.off && result.Feasible) {
			t.Errorf("%s: f = %v at %v, not %v", s.name, result.F, result.X, s.f)
		}
	}
}

func TestAutoTellsAPlateauFromAMinimum(t *testing.T) {
	for _, s := range []story{
		{name: "the tail of a bell", typed: minimize("x*exp(-x^2 - y^2)", "5,5"), status: states.Stalled},
		{name: "a saddle on a constraint", typed: minimize("x - y", "0,0", "y <= x + log(1 + x^2)"), status: states.Stalled},
		{name: "one idle variable", typed: minimize("(x - 1)^2 + 0*y", "0,0"), status: states.Converged},
		{name: "the tip of a cone", typed: minimize("sqrt((x - 1.5)^2 + 100*(x + y)^2)", "0,0"), status: states.Converged},
		{name: "the tip of a far cone", typed: minimize("sqrt((x - 1e5)^2 + (y - 3e5)^2)", "0,0"), status: states.Converged},
		{name: "a far line of minima", typed: minimize("x*y/1e8 + 1e8/abs(x*y) + max(0, -x*y)", "1,1"), status: states.Converged},
	} {
		p, err := s.typed.Problem()
		if err != nil {
			t.Fatal(err)
		}
		if result := solve(t, "auto", p); result.Status != s.status {
			t.Errorf("%s: it ended as %s at %v: %s", s.name, result.Status, result.X, result.Message)
		}
	}
}

func TestAutoReachesThirtyBoundsThatOneMinHides(t *testing.T) {
	p := parse(t, "n = 30\nstart = 0\nminimize = 'sum(x[i] for i in 1..n)'\nsubject_to = ['min(x[i] for i in 1..n) >= -20']")
	if result := solve(t, "auto", p, machines.MaxEvaluations(1500)); math.Abs(result.F+600) > 1e-4 || !result.Feasible {
		t.Errorf("f = %v: %s", result.F, result.Message)
	}
}

func TestAutoSolvesEquationsFromFewPoints(t *testing.T) {
	const n = 10
	p := &problem.Problem{Start: slices.Repeat([]float64{-1}, n)}
	for i := range n {
		p.Equations = append(p.Equations, infallible(func(x []float64) float64 { return (3-2*x[i])*x[i] - x[(i+1)%n] + 1 + float64(i)/n }))
	}
	if result := solve(t, "auto", p, machines.Target(1e-10)); result.Status != states.Target || result.Evaluations > 5*(n+1) {
		t.Errorf("%s after %d evaluations", result.Status, result.Evaluations)
	}
}

// bowl is smooth, but neither quadratic nor separable. Its least value is 0.
func bowl(x []float64) (f float64) {
	sum := 0.0
	for i, v := range x {
		sum += v - float64(i)/float64(len(x))
		f += math.Sqrt(1+sum*sum) - 1
	}
	return f
}

func TestAutoUsesItsJobs(t *testing.T) {
	p := goProblem(bowl, slices.Repeat([]float64{1}, 10)...)
	alone := solve(t, "auto", p, machines.Target(1e-6))
	together := solve(t, "auto", p, machines.Target(1e-6), machines.Jobs(8))
	if together.Status != states.Target || 3*together.Rounds > alone.Rounds {
		t.Errorf("%d rounds with one job; %s after %d with eight", alone.Rounds, together.Status, together.Rounds)
	}
}

func TestAutoEndsAGlobalSearchInsideAnotherMachine(t *testing.T) {
	p := goProblem(sphere, 2)
	p.Inequalities = []problem.Func{infallible(func(x []float64) float64 { return 1 - x[0] })}
	result := solve(t, "penbar", p, machines.Set("inner", "auto"), machines.Set("inner.search", "global"), machines.Set("max_iterations", 2))
	if result.Iterations < 1 || result.Evaluations > 20_000 {
		t.Errorf("%d iterations took %d evaluations", result.Iterations, result.Evaluations)
	}
}

func TestAutoFindsVianasDesigns(t *testing.T) {
	seeds := int64(1)
	if long {
		seeds = 10
	}
	for _, name := range []string{"PVP-continuous", "PVP-step", "PVS"} {
		p, err := problem.Lookup(name)
		if err != nil {
			t.Fatal(err)
		}
		for seed := range seeds {
			result := solve(t, "auto", p, machines.Set("search", "global"), machines.Seed(seed+1),
				machines.MaxEvaluations(20_000), machines.Target(p.Best.F*(1+1e-4)))
			if result.Status != states.Target {
				t.Errorf("%s with seed %d: f = %v, not %v", name, seed+1, result.F, p.Best.F)
			}
		}
	}
}

func TestModelStepsAllocateNothing(t *testing.T) {
	run, err := machines.Start(goProblem(rosenbrock, slices.Repeat([]float64{-1}, 10)...), machines.Use("model"))
	step := func() {
		for i := 0; i < 100 && err == nil; i++ {
			err = run.Step(t.Context())
		}
	}
	for range 4 {
		step() // until the set of points is full
	}
	if allocations := testing.AllocsPerRun(3, step); allocations > 100 || err != nil || run.Done() {
		t.Errorf("%v allocations in 100 steps; error %v; done: %v", allocations, err, run.Done())
	}
}

func BenchmarkAutoOwnTime(b *testing.B) {
	for _, n := range []int{10, 50} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			p := goProblem(rosenbrock, slices.Repeat([]float64{-1}, n)...)
			evaluations := 0
			for b.Loop() {
				evaluations += solve(b, "auto", p, machines.MaxEvaluations(40*(n+1))).Evaluations
			}
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(evaluations), "µs/evaluation")
		})
	}
}

// twoDecays is a fit on which a descent may enter a valley in which two terms grow without end and cancel.
func twoDecays() *problem.Problem {
	decay := func(x []float64, t float64) float64 { return x[0] + x[1]*math.Exp(-t*x[3]) + x[2]*math.Exp(-t*x[4]) }
	misfit := func(x []float64) (sum float64) {
		for t := 0.0; t <= 320; t += 10 {
			miss := decay(x, t) - decay([]float64{0.375, 1.94, -1.46, 0.0129, 0.0221}, t)
			sum += miss * miss
		}
		return sum
	}
	return goProblem(misfit, 0.5, 1.5, 1, 0.01, 0.02)
}

func TestAutoLeavesAValleyThatLevelsOff(t *testing.T) {
	const (
		seeds     = 50
		maxMisses = 2
	)
	misses := 0
	for seed := range int64(seeds) {
		result := solve(t, "auto", twoDecays(), machines.Seed(seed), machines.Target(1e-4), machines.MaxEvaluations(4000))
		if result.Status != states.Target {
			misses++
		}
	}
	if misses > maxMisses {
		t.Errorf("%d of %d seeds miss the fit", misses, seeds)
	}
}

// The cheapest vessel is one step of a plate away from the first that the models find, across a constraint.
func TestAutoHopsWhereItsModelsSeeNoWay(t *testing.T) {
	p, err := problem.Lookup("PVP-step")
	if err != nil {
		t.Fatal(err)
	}
	for seed := range int64(10) {
		if result := solve(t, "auto", p, machines.Seed(seed), machines.MaxEvaluations(200)); !result.Feasible || result.F > 6059.72 {
			t.Errorf("seed %d: f = %v", seed, result.F)
		}
	}
}
