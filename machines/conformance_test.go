package machines_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// forEachMachine runs a test as a parallel subtest for each built-in machine.
func forEachMachine(t *testing.T, test func(t *testing.T, machine *machines.Machine)) {
	for _, machine := range machines.All() {
		t.Run(machine.Name(), func(t *testing.T) {
			t.Parallel()
			test(t, machine)
		})
	}
}

// The properties are checked on the same draws each time, unless flags say otherwise.
func init() {
	checks := "25"
	if long {
		checks = "300"
	}
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", checks), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
}

// drawProblem makes an awkward little problem that the machine takes.
func drawProblem(t *rapid.T, traits machines.Traits) *problem.Problem {
	n := rapid.IntRange(1, 4).Draw(t, "n")
	numbers := func(label string, low, high float64) []float64 {
		return rapid.SliceOfN(rapid.Float64Range(low, high), n, n).Draw(t, label)
	}
	p := &problem.Problem{Start: numbers("start", -5, 5), Step: make([]float64, n)}
	if traits.Needs&machines.Box != 0 || traits.Handles&machines.Bounds != 0 && rapid.Bool().Draw(t, "bounded") {
		p.Lower = numbers("lower", -6, -0.6)
		p.Upper = numbers("upper", 0.6, 6)
		if i := rapid.IntRange(0, 3*n).Draw(t, "fixed"); i < n {
			p.Lower[i] = 1
			p.Upper[i] = 1
		}
	}
	if traits.Handles&machines.Steps != 0 {
		p.Step[0] = rapid.SampledFrom([]float64{0, 0, 0, 1, 0.1, 0.25}).Draw(t, "step")
	}
	p.Stochastic = traits.Needs&machines.Randomness != 0
	if traits.Needs&machines.Labels != 0 {
		p.Domains = make([]problem.Domain, n)
		p.Domains[0].Choices = []string{"a", "b", "c"}
		p.Step[0] = 1
		if p.Lower != nil {
			p.Lower[0] = 1
			p.Upper[0] = 3
		}
	}
	f := drawObjective(t, numbers("centre", -3, 3))
	if traits.Needs&machines.System != 0 {
		p.Equations = []problem.Func{f}
		return p
	}
	p.Maximize = rapid.IntRange(0, 3).Draw(t, "maximize") == 3
	p.Objective = f
	if p.Maximize {
		p.Objective = func(x []float64) (float64, error) {
			value, err := f(x)
			return -value, err
		}
	}
	if traits.Needs&machines.Tradeoff != 0 {
		p.Objectives = []problem.Goal{{Func: p.Objective, Maximize: p.Maximize}, {Func: drawObjective(t, numbers("other centre", -3, 3))}}
		p.Objective = nil
	}
	if traits.Needs&machines.LinearConstraints != 0 {
		return p
	}
	if traits.Handles&machines.Inequalities != 0 && rapid.Bool().Draw(t, "inequality") {
		p.Inequalities = []problem.Func{infallible(func(x []float64) float64 { return sphere(x) - 4 })}
	}
	if traits.Handles&machines.Equalities != 0 && rapid.Bool().Draw(t, "equality") {
		p.Equalities = []problem.Func{infallible(func(x []float64) float64 { return x[0] + x[n-1] - 1 })}
	}
	return p
}

var shapes = map[string]func(d float64) float64{
	"smooth": func(d float64) float64 { return d*d + d*d*d*d/10 },
	"kinked": math.Abs,
	"steps":  func(d float64) float64 { return math.Floor(math.Abs(d)) },
	"flat":   func(float64) float64 { return 0 },
	"slope":  func(d float64) float64 { return d },
}

func drawObjective(t *rapid.T, centre []float64) problem.Func {
	shape := rapid.SampledFrom([]string{"smooth", "kinked", "steps", "flat", "slope"}).Draw(t, "shape")
	failing := rapid.SampledFrom([]string{"never", "never", "NaN", "Inf", "error", "panic"}).Draw(t, "failing")
	return func(x []float64) (f float64, err error) {
		for i, v := range x {
			f += shapes[shape](v - centre[i])
		}
		switch {
		case x[0] < 1.5 || failing == "never":
			return f, nil
		case failing == "panic":
			panic("out of range")
		case failing == "error":
			return 0, errors.New("out of range")
		case failing == "Inf":
			return math.Inf(-1), nil
		}
		return math.NaN(), nil
	}
}

func drawOptions(t *rapid.T, machine *machines.Machine) (options []machines.Option, budget int) {
	budget = rapid.OneOf(rapid.IntRange(1, 30), rapid.IntRange(30, 400)).Draw(t, "budget")
	return []machines.Option{
		machines.UseMachine(machine), machines.MaxEvaluations(budget),
		machines.Seed(rapid.Int64Range(0, 9).Draw(t, "seed")),
		machines.Jobs(rapid.SampledFrom([]int{1, 1, 3}).Draw(t, "jobs")),
	}, budget
}

func mustSolve(t *rapid.T, p *problem.Problem, options ...machines.Option) machines.Result {
	result, err := machines.Solve(context.Background(), p, options...)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestConformanceGatePromises(t *testing.T) {
	forEachMachine(t, func(t *testing.T, machine *machines.Machine) {
		rapid.Check(t, func(t *rapid.T) {
			p := drawProblem(t, machine.Traits())
			options, budget := drawOptions(t, machine)
			cached := rapid.Bool().Draw(t, "cached")
			if cached {
				options = append(options, machines.Cache())
			}
			var log []machines.Evaluation
			result := mustSolve(t, p, append(options, logInto(&log))...)
			checkCounts(t, result, log, budget)
			checkPoints(t, p, log, cached && !p.Stochastic)
			checkAnswer(t, p, result, log)
			if !p.Stochastic { // whose last iterate has a model's value
				checkLastIterate(t, p, result)
			}
		})
	})
}

func checkCounts(t *rapid.T, result machines.Result, log []machines.Evaluation, budget int) {
	failures := 0
	for _, e := range log {
		if e.Failure != nil {
			failures++
		}
	}
	if len(log) > budget || result.Evaluations != len(log) || result.Failures != failures || result.Requests < len(log) {
		t.Fatalf("%d evaluations and %d failures within a budget of %d, but the result is %+v", len(log), failures, budget, result)
	}
	if result.Status == states.MaxEvaluations && len(log) != budget || result.Status == "" || result.Message == "" {
		t.Fatalf("status %q, message %q, after %d of %d evaluations", result.Status, result.Message, len(log), budget)
	}
}

func checkPoints(t *rapid.T, p *problem.Problem, log []machines.Evaluation, cached bool) {
	seen := map[string]bool{}
	for _, e := range log {
		for i, v := range e.X {
			offGrid := p.Step[i] > 0 && math.Abs(v) < 1e6 && math.Abs(v/p.Step[i]-math.Round(v/p.Step[i])) > 1e-6
			if math.IsNaN(v) || math.IsInf(v, 0) || offGrid || p.Lower != nil && (v < p.Lower[i] || v > p.Upper[i]) {
				t.Fatalf("evaluated %v, which is not allowed", e.X)
			}
		}
		key := fmt.Sprint(e.X)
		if cached && seen[key] {
			t.Fatalf("evaluated %v twice", e.X)
		}
		seen[key] = true
	}
}

func checkAnswer(t *rapid.T, p *problem.Problem, result machines.Result, log []machines.Evaluation) {
	log = slices.DeleteFunc(slices.Clone(log), func(e machines.Evaluation) bool { return e.Failure != nil })
	if len(log) == 0 {
		if result.X != nil || result.Feasible || result.Status != states.Failed {
			t.Fatalf("nothing succeeded, but the result is %+v", result)
		}
		return
	}
	if !slices.ContainsFunc(log, func(e machines.Evaluation) bool { return slices.Equal(e.X, result.X) && e.F == result.F }) {
		t.Fatalf("the answer %v = %v was never evaluated", result.X, result.F)
	}
	if p.Stochastic {
		log = nil // its answer is the point believed best
	}
	for _, e := range log {
		lower := e.F < result.F && !p.Maximize || e.F > result.F && p.Maximize
		if result.Front != nil {
			lower = e.Feasible && !onOrBehindFront(e, result)
		}
		if e.Feasible && (lower || !result.Feasible) || !result.Feasible && e.Violation < result.Violation {
			t.Fatalf("%+v is better than the answer %+v", e, result)
		}
	}
	if result.Status == states.Converged && !result.Feasible || result.Status == states.Infeasible && result.Feasible {
		t.Fatalf("status %s, but feasible is %v", result.Status, result.Feasible)
	}
}

func checkLastIterate(t *rapid.T, p *problem.Problem, result machines.Result) {
	x := result.Details.Get("last.x").List
	f := result.Details.Get("last.f").Number
	if len(x) == 0 || math.IsInf(f, 0) || math.IsNaN(f) {
		return
	}
	if want := outputsAt(p, x)[0]; !(math.Abs(f-want) <= 1e-12*math.Abs(want)) {
		t.Fatalf("the last iterate %v is reported with f = %v, but has %v", x, f, want)
	}
}

func TestConformanceWatchingChangesNothing(t *testing.T) {
	forEachMachine(t, func(t *testing.T, machine *machines.Machine) {
		rapid.Check(t, func(t *rapid.T) {
			p := drawProblem(t, machine.Traits())
			options, _ := drawOptions(t, machine)
			readVars := machines.OnTransition(func(record engine.Record) error {
				_, err := record.Vars().MarshalJSON()
				return err
			})
			unwatched, unwatchedResult := stepThrough(t, p, options...)
			watched, watchedResult := stepThrough(t, p, append(options, readVars)...)
			if unwatched != watched || unwatchedResult != watchedResult {
				t.Fatalf("the paths differ:\nunwatched %s\nwatched   %s", unwatchedResult, watchedResult)
			}
		})
	})
}

// stepThrough returns a hash of every position and evaluation of a run, and its result as JSON.
func stepThrough(t *rapid.T, p *problem.Problem, options ...machines.Option) (path uint64, result string) {
	hash := fnv.New64a()
	run, err := machines.Start(p, append(slices.Clone(options), machines.OnEvaluation(func(e machines.Evaluation) error {
		_, err := fmt.Fprint(hash, e.X)
		return err
	}))...)
	for err == nil && !run.Done() {
		for _, position := range run.Stack() {
			fmt.Fprint(hash, position.Machine, position.State)
		}
		err = run.Step(context.Background())
	}
	if err != nil {
		t.Fatal(err)
	}
	return hash.Sum64(), asJSON(run.Result())
}

func asJSON(result machines.Result) string {
	text, _ := result.MarshalJSON()
	return string(text)
}

func TestConformanceAskTellMatchesSolve(t *testing.T) {
	forEachMachine(t, func(t *testing.T, machine *machines.Machine) {
		rapid.Check(t, func(t *rapid.T) {
			p := drawProblem(t, machine.Traits())
			options, _ := drawOptions(t, machine)
			want := mustSolve(t, p, options...)
			got := converse(t, p, options...)
			got.Message = ""
			want.Message = "" // only Solve knows why an evaluation failed
			got.FailureReasons = nil
			want.FailureReasons = nil
			if asJSON(got) != asJSON(want) {
				t.Fatalf("ask/tell gave %s\nSolve gave    %s", asJSON(got), asJSON(want))
			}
		})
	})
}

func converse(t *rapid.T, p *problem.Problem, options ...machines.Option) machines.Result {
	dialogue, err := machines.AskTell(p, options...)
	if err != nil {
		t.Fatal(err)
	}
	defer dialogue.Close()
	for x, ok := dialogue.Ask(); ok; x, ok = dialogue.Ask() {
		y := outputsAt(p, x)
		if err := dialogue.Tell(y[0], y[1:]...); err != nil {
			t.Fatal(err)
		}
	}
	result, err := dialogue.Result()
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// outputsAt evaluates a problem without a gate. A failure gives a lone NaN.
func outputsAt(p *problem.Problem, x []float64) (y []float64) {
	defer func() {
		if recover() != nil {
			y = []float64{math.NaN()}
		}
	}()
	box, _ := p.AsBlackBox()
	y = make([]float64, box.Outputs())
	if box.Evaluate(context.Background(), x, y) != nil {
		return []float64{math.NaN()}
	}
	return y
}

func TestConformanceIsDocumented(t *testing.T) {
	declarations, _ := everyDeclaration()
	for _, d := range declarations {
		undocumentedState := slices.ContainsFunc(d.States, func(s engine.StateInfo) bool { return s.Doc == "" })
		undocumentedParameter := slices.ContainsFunc(d.Parameters, func(p engine.Parameter) bool { return p.Doc == "" })
		if d.Doc == "" || undocumentedState || undocumentedParameter {
			t.Errorf("%s, or one of its states or parameters, has no doc", d.Name)
		}
	}
	for _, machine := range machines.All() {
		if machine.Traits().GoodFor == "" {
			t.Errorf("%s does not say what it is good for", machine.Name())
		}
	}
}
