package machines_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

var _ = tour("roots", func(t *testing.T, watch machines.Option) {
	for _, file := range []string{`equations = ["log(x1)*(x1^2 - 5)^2 == 0"]`, `equations = ["exp(-x1) == 0"]`, `equations = ["x1 == x2"]`} {
		solve(t, "roots", parseSystem(t, file), setAll("starts=8", watch)...)
	}
	for _, iterations := range []string{"1", "200"} {
		solve(t, "roots", thesisProblem(t, "snl1"), setAll("inner=nm;runs=12;target=1e-7;inner.kmax="+iterations, watch)...)
	}
})

// listedRoots counts the roots of a problem that a result has found, and fails the test on any other point.
func listedRoots(t *testing.T, p *problem.Problem, result machines.Result, tolerance float64) int {
	t.Helper()
	found := map[int]bool{}
	for _, x := range rootsOf(result) {
		k := slices.IndexFunc(p.Best.Roots, func(root []float64) bool { return near(x, root, tolerance) })
		if k < 0 || found[k] || !(outputsAt(p, x)[0] < 1e-10) {
			t.Errorf("%s, seed %d: %v is no root, or is given twice", p.Name, result.Seed, x)
		}
		found[k] = true
	}
	return len(found)
}

func TestRootsFindsAllOfVianasForATenthOfABatch(t *testing.T) {
	systems := 0
	seeds := int64(1)
	if long {
		seeds = 20
	}
	for _, entry := range problem.Catalogue() {
		p := thesisProblem(t, entry.Name)
		if entry.Group != "viana" || len(p.Best.Roots) == 0 {
			continue
		}
		systems++
		t.Run(entry.Name, func(t *testing.T) {
			t.Parallel()
			most := 0
			for seed := range seeds {
				result := solve(t, "roots", p, machines.Seed(seed+1))
				if found := listedRoots(t, p, result, 1e-8); found != len(p.Best.Roots) || result.Status != states.Converged {
					t.Errorf("seed %d: %s, want %d roots: %s", seed+1, result.Status, len(p.Best.Roots), result.Message)
				}
				most = max(most, result.Evaluations)
			}
			t.Logf("at most %d evaluations", most)
			for _, method := range vianaMethods {
				if batch := solve(t, "roots", p, machines.Set("inner", method), machines.MaxEvaluations(10*most)); batch.Status != states.MaxEvaluations {
					t.Errorf("a batch of %s takes %d evaluations, and the default up to %d", method, batch.Evaluations, most)
				}
			}
		})
	}
	if systems != 10 {
		t.Errorf("%d systems were tried, not 10", systems)
	}
}

func TestRootsInVianasBatches(t *testing.T) {
	quicker := map[string]string{"alcateia": "inner.wolves=30;inner.sweeps=50", "lj": "inner.trials=500"}
	medians := map[string][]float64{"snl1": {7500, 22000, 26500, 105000}, "pcr": {29500, 26000, 39000, 133000}}
	minRoots := map[string]int{"snl1": 4}
	seeds := int64(1)
	runs := 24
	if long {
		minRoots = map[string]int{"snl1": 4, "snl2": 2, "pte": 2, "pqlb": 3, "pcr": 14}
		seeds = 5
		runs = 100
	}
	for name, least := range minRoots {
		for k, method := range vianaMethods {
			t.Run(name+"/"+method, func(t *testing.T) {
				t.Parallel()
				p := thesisProblem(t, name)
				var costs []float64
				for seed := range seeds {
					result, batchCosts := runBatch(t, p, setAll(quicker[method], machines.Set("inner", method), machines.Set("runs", runs), machines.Seed(seed+1)))
					successes := floats.Sum(result.Details.Get("hits").List)
					if found := listedRoots(t, p, result, 1e-3); found < least || successes < 0.75*float64(runs) {
						t.Errorf("seed %d: %d roots from %v successes", seed+1, found, successes)
					}
					costs = append(costs, batchCosts...)
				}
				slices.Sort(costs)
				if medians[name] != nil && !agreesTo(0.25, costs[len(costs)/2], medians[name][k]) {
					t.Errorf("the median success took %v evaluations, not about %v", costs[len(costs)/2], medians[name][k])
				}
			})
		}
	}
}

// runBatch also returns the evaluations of the runs that reached the target, where the run before did so too.
func runBatch(t *testing.T, p *problem.Problem, options []machines.Option) (result machines.Result, costs []float64) {
	var run *machines.Run
	evaluations := 0.0
	lastSuccess := 0
	run, err := machines.Start(p, append(options, machines.Use("roots"), machines.OnEvaluation(func(e machines.Evaluation) error {
		evaluations++
		if e.F < 1e-10 {
			number := run.Result().Iterations
			if number == lastSuccess+1 {
				costs = append(costs, evaluations)
			}
			evaluations = 0
			lastSuccess = number
		}
		return nil
	}))...)
	if err != nil {
		t.Fatal(err)
	}
	result = finish(t, run)
	return result, costs
}

func TestRootsEndsAtItsCaps(t *testing.T) {
	for _, test := range []struct{ file, settings, message string }{
		{`equations = ["x1^2 + x2^2 == 1"]`, "", "curve or a surface"},
		{`equations = ["x1 + x2 == 1", "2*x1 + 2*x2 == 2"]` + "\nlower = [0, 0]\nupper = [1, 1]", "", "curve or a surface"},
		{`equations = ["x1*(x1 - x2) == 0", "x1*(x2 - 3) == 0"]`, "", "curve or a surface"},
		{`equations = ["floor(x1) == 2"]`, "", "curve or a surface"},
		{`equations = ["sin(x1) == 0"]`, "max_roots=40", "cap of 40 roots"},
		{`equations = ["x1 == 0"]`, "starts=3", "limit of 3 starts"},
	} {
		result := solve(t, "roots", parseSystem(t, test.file), setAll(test.settings)...)
		if result.Status != states.MaxIterations || !strings.Contains(result.Message, test.message) || len(rootsOf(result)) == 0 {
			t.Errorf("%s: %s: %s", test.file, result.Status, result.Message)
		}
	}
}

func TestRootsWithOtherSettings(t *testing.T) {
	const noisy = `equations = ["x1^2 + 1e-3*sin(1e9*x1) == 2"]` + "\nlower = [-3]\nupper = [3]"
	for _, test := range []struct {
		file, settings string
		roots          [][]float64
	}{
		{`equations = ["x1^2 == 2"]` + "\nsubject_to = [\"x1 >= 0\"]", "inner=nm;runs=9", [][]float64{{math.Sqrt2}}},
		{`equations = ["x1^2 == 2"]`, "inner=auto;runs=9", [][]float64{{-math.Sqrt2}, {math.Sqrt2}}},
		{`equations = ["x1^2 == 0.01"]`, "distance=0.5", [][]float64{{0.1}}},
		{noisy, "target=1e-5;difference_step=0.01;distance=0.1", [][]float64{{-math.Sqrt2}, {math.Sqrt2}}},
		{`equations = ["x1 == 0.1 + 0.2"]` + "\nlower = [0.3]\nupper = [0.3]", "inner=pso", [][]float64{{0.3}}},
		{`equations = ["x1 == 1"]` + "\nlower = [0.3]\nupper = [0.3]", "", nil},
	} {
		result := solve(t, "roots", parseSystem(t, test.file), setAll(test.settings)...)
		if !slices.EqualFunc(rootsOf(result), test.roots, func(a, b []float64) bool { return near(a, b, 3e-3) }) {
			t.Errorf("%s with %s: %s", test.file, test.settings, asJSON(result))
		}
	}
}

func TestRootsBatchPassesItsToleranceOn(t *testing.T) {
	result := solve(t, "roots", thesisProblem(t, "snl1"), setAll("inner=lj;inner.trials=100;runs=3;target=1e-15")...)
	if residuals := result.Details.Get("residuals").List; len(residuals) == 0 || slices.Max(residuals) > math.Sqrt(1e-15) {
		t.Error(asJSON(result))
	}
}

func TestRootsSteersAwayFromKnownRoots(t *testing.T) {
	steered := 0
	retrying := false
	solve(t, "roots", thesisProblem(t, "pcr"), machines.Set("starts", 30), machines.OnTransition(func(record engine.Record) error {
		if record.From == "avoid" || record.From == "start" {
			retrying = record.From == "avoid"
		} else if record.From == "keep" && retrying {
			steered++
		}
		return nil
	}))
	if steered == 0 {
		t.Error("no start that led to a known root went on to a new one")
	}
}

func TestRootsRefuses(t *testing.T) {
	for _, test := range []struct{ file, settings, message string }{
		{`minimize = "x1^2"`, "", "needs a system of equations"},
		{`equations = ["x1 == 1"]`, "inner=pso", "pso needs both bounds"},
		{`equations = ["x1 == 1"]`, "inner.particles=3", "no inner machine"},
		{`equations = ["x1 == k for k in 1..10001"]`, "", "at most 10000 equations"},
	} {
		_, err := machines.Start(parseSystem(t, test.file), setAll(test.settings, machines.Use("roots"))...)
		if !strings.Contains(fmt.Sprint(err), test.message) {
			t.Errorf("%s with %s: %v", test.file, test.settings, err)
		}
	}
}

func TestRootsConvergesWhenTheOnlyPointIsARoot(t *testing.T) {
	p := &problem.Problem{Equations: []problem.Func{infallible(sphere)}, Start: []float64{0}, Lower: []float64{0}, Upper: []float64{0}}
	if result := solve(t, "roots", p); result.Status != states.Converged {
		t.Errorf("%s: %s", result.Status, result.Message)
	}
}
