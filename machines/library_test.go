package machines_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/optimize"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

func TestStartRefusesBadInput(t *testing.T) {
	plain := goProblem(sphere, 1)
	constrained := goProblem(sphere, 1)
	constrained.Equalities = []problem.Func{infallible(sphere)}
	nm := machines.Use("NM")
	for want, test := range map[string]struct {
		p       *problem.Problem
		options []machines.Option
	}{
		"the problem is nil":                       {nil, nil},
		"has no variables":                         {goProblem(sphere), nil},
		"needs exactly one of Objective":           {&problem.Problem{Start: []float64{1}}, nil},
		`there is no machine "simplex"; there are`: {plain, []machines.Option{machines.Use("simplex")}},
		"at least 1 evaluation":                    {plain, []machines.Option{machines.MaxEvaluations(0)}},
		"the target must be a finite number":       {plain, []machines.Option{machines.Target(math.NaN())}},
		`nm has no parameter "inner.step"`:         {plain, []machines.Option{nm, machines.Set("inner.step", 2)}},
		`hj has no parameter "size"; it has`:       {plain, []machines.Option{machines.Use("penbar"), machines.Set("inner.size", 2), machines.Set("inner", "hj")}},
		"inner must be one of nm (nelder-mead),":   {plain, []machines.Option{machines.Use("penbar"), machines.Set("inner", "filter")}},
		"nm cannot honour this problem's equalities; these machines take it: auto,": {constrained, []machines.Option{nm}},
	} {
		if _, err := machines.Start(test.p, test.options...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestCancelledRunCanBeInspectedAndContinued(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	run, err := machines.Start(goProblem(rosenbrock, -1.2, 1), machines.Use("nm"), machines.OnTransition(func(r engine.Record) error {
		if r.Seq == 4 {
			cancel()
		}
		return nil
	}))
	if err != nil {
		t.Fatal(err)
	}
	if result, err := run.Finish(ctx); err != nil || result.Status != states.Interrupted || result.Transitions != 4 || result.X == nil {
		t.Fatalf("got %+v, %v", result, err)
	}
	if got, want := asJSON(finish(t, run)), asJSON(solve(t, "nm", goProblem(rosenbrock, -1.2, 1))); got != want {
		t.Errorf("continued %s\nunbroken  %s", got, want)
	}
}

func TestTimeLimitEndsAMachineThatEvaluatesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		idle := engine.MustDeclare(engine.Spec[*compass]{Name: "idle", Parameters: compassChart.Declaration().Parameters, States: []engine.StateOf[*compass]{
			engine.State("wait", "", func(*compass) engine.Event {
				time.Sleep(time.Second)
				return engine.No
			}, engine.On(engine.No, "wait"), engine.On(engine.Yes, "done")),
			engine.Final[*compass]("done", ""),
		}})
		result, err := machines.Solve(t.Context(), goProblem(sphere, 1),
			machines.UseMachine(machines.Define(idle, newCompass, machines.Traits{})), machines.MaxTime(2500*time.Millisecond))
		if err != nil || result.Status != states.MaxTime || result.Transitions != 3 {
			t.Errorf("got %+v, %v", result, err)
		}
	})
}

func TestNumberCalledInnerChoosesNoMachine(t *testing.T) {
	chart := engine.MustDeclare(engine.Spec[*compass]{
		Name: "ring", Parameters: append([]engine.Parameter{engine.Real("inner", 1, "")}, compassChart.Declaration().Parameters...),
		States: []engine.StateOf[*compass]{engine.State("start", "", (*compass).start, engine.Then("done")), engine.Final[*compass]("done", "")},
	})
	result, err := machines.Solve(t.Context(), goProblem(sphere, 3),
		machines.UseMachine(machines.Define(chart, newCompass, machines.Traits{})), machines.Set("inner", 2))
	if err != nil || result.F != 9 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestTroubleComesWithTheBestPointSoFar(t *testing.T) {
	full := errors.New("disk full")
	p := goProblem(sphere, 3)
	calls := 0
	p.Objective = func(x []float64) (float64, error) {
		calls++
		if calls > 3 {
			return 0, problem.Abort(full)
		}
		return sphere(x), nil
	}
	result, err := machines.Solve(t.Context(), p, machines.Use("cs"))
	if !errors.Is(err, full) || result.Status != states.Failed || result.F != 4 || result.Evaluations != 3 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestObserverThatStepsTheRunGetsAnError(t *testing.T) {
	var run *machines.Run
	run, err := machines.Start(goProblem(sphere, 3), machines.OnTransition(func(engine.Record) error { return run.Step(t.Context()) }))
	if err != nil {
		t.Fatal(err)
	}
	if result, err := run.Finish(t.Context()); !errors.Is(err, engine.ErrBusy) || result.Transitions != 1 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestFunctionMayChangeItsArgument(t *testing.T) {
	result := solve(t, "nm", goProblem(func(x []float64) float64 {
		defer clear(x)
		return (x[0] - 3) * (x[0] - 3)
	}, 1))
	if !near(result.X, []float64{3}, 1e-3) {
		t.Errorf("got %+v", result)
	}
}

func TestAbandonedDialogueLeavesNoGoroutine(t *testing.T) {
	before := runtime.NumGoroutine()
	for _, machine := range machines.All() {
		if _, err := machines.AskTell(rosenbrockFor(machine), machines.UseMachine(machine)); err != nil {
			t.Fatal(err)
		}
	}
	for try := 0; runtime.NumGoroutine() > before; try++ {
		if try == 1000 {
			t.Fatalf("%d goroutines are left of %d", runtime.NumGoroutine(), before)
		}
		runtime.GC()
		time.Sleep(10 * time.Millisecond)
	}
}

func TestClosedDialogueKeepsWhatWasTold(t *testing.T) {
	dialogue, err := machines.AskTell(&problem.Problem{Start: []float64{1, 1}}, machines.Use("nm"), machines.Jobs(4))
	if err != nil {
		t.Fatal(err)
	}
	if xs := dialogue.AskAll(); len(xs) != 3 || dialogue.Tell(5, 0) == nil || dialogue.Tell(5) != nil {
		t.Fatalf("asked for %v", xs)
	}
	dialogue.Close()
	result, err := dialogue.Result()
	if _, more := dialogue.Ask(); err != nil || more || result.Status != states.Interrupted || result.F != 5 || dialogue.Tell(1) == nil {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestGonumMethodGivesTheAnswerOfSolve(t *testing.T) {
	forEachMachine(t, func(t *testing.T, machine *machines.Machine) {
		p := rosenbrockFor(machine)
		for _, jobs := range []int{1, 3} {
			options := []machines.Option{machines.UseMachine(machine), machines.MaxEvaluations(300)}
			got, err := optimize.Minimize(optimize.Problem{Func: rosenbrock}, p.Start,
				&optimize.Settings{Converger: optimize.NeverTerminate{}, Concurrent: jobs},
				&machines.Method{Options: options, Lower: p.Lower, Upper: p.Upper})
			if refusal := refusalsUnderGonum[machine.Traits().Needs&^machines.Box]; refusal != "" {
				if err == nil || !strings.Contains(err.Error(), refusal) {
					t.Errorf("got %v", err)
				}
				continue
			}
			want := solve(t, machine.Name(), p, append(options, machines.Jobs(jobs))...)
			if err != nil || got.F != want.F || !slices.Equal(got.X, want.X) || got.FuncEvaluations != want.Evaluations {
				t.Errorf("%d jobs: got %+v, %v, want %+v", jobs, got, err, want)
			}
		}
	})
}

func TestGonumLimitsAreObeyedAndLoseNoPoint(t *testing.T) {
	for limit := 1; limit <= 20; limit++ {
		best := math.Inf(1)
		logged := func(x []float64) float64 {
			best = min(best, rosenbrock(x))
			return rosenbrock(x)
		}
		got, err := optimize.Minimize(optimize.Problem{Func: logged}, []float64{-1.2, 1}, &optimize.Settings{FuncEvaluations: limit}, &machines.Method{})
		if err != nil || got.Status != optimize.FunctionEvaluationLimit || got.F != best || got.FuncEvaluations > limit {
			t.Errorf("limit %d: got %+v, %v; the best was %v", limit, got, err, best)
		}
	}
}

func TestGonumCountsEachMajorIterationOnce(t *testing.T) {
	got, err := optimize.Minimize(optimize.Problem{Func: rosenbrock}, []float64{-1.2, 1}, &optimize.Settings{MajorIterations: 3}, &machines.Method{})
	if err != nil || got.Status != optimize.IterationLimit || got.MajorIterations != 3 {
		t.Errorf("got %+v, %v", got, err)
	}
}

// refusalsUnderGonum are for the machines that need more than a gonum problem can state.
var refusalsUnderGonum = map[machines.Need]string{
	machines.System:     "needs a system",
	machines.Tradeoff:   "needs several objectives",
	machines.Randomness: "needs a stochastic problem",
	machines.Labels:     "needs a variable with choices",
}
