package machines_test

import (
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// edgeBudget keeps the stochastic methods, whose own limits are in the millions, quick.
const edgeBudget = 60_000

type edgeCase struct {
	name    string
	problem problem.Typed
	options []machines.Option
	holds   func(r machines.Result, log []machines.Evaluation) bool
}

func reaches(want ...float64) func(machines.Result, []machines.Evaluation) bool {
	return func(r machines.Result, _ []machines.Evaluation) bool { return r.Feasible && near(r.X, want, 2e-2) }
}

var edgeCases = []edgeCase{
	{name: "start on a bound", problem: problem.Typed{Minimize: "x^2 - 3", Start: "4", Lower: "0", Upper: "4"}, holds: reaches(0)},
	{name: "start in a corner", problem: problem.Typed{Minimize: "x1^2 + x2^2", Start: "0.6,20", Lower: "0,0", Upper: "0.6,20"},
		holds: func(r machines.Result, log []machines.Evaluation) bool {
			return r.F < 0.1 && !slices.ContainsFunc(log, func(e machines.Evaluation) bool { return min(e.X[0], e.X[1]) < 0 || e.X[0] > 0.6 || e.X[1] > 20 })
		}},
	{name: "fixed variable", problem: problem.Typed{Minimize: "x1^2 + x2^2", Start: "1,2", Lower: "-3,2", Upper: "3,2"}, holds: reaches(0, 2)},
	{name: "all fixed", problem: problem.Typed{Minimize: "x1^2 + x2^2", Start: "1,2", Lower: "1,2", Upper: "1,2"},
		holds: func(r machines.Result, _ []machines.Evaluation) bool {
			return r.F == 5 && r.Evaluations == 1 && r.Status == states.Converged
		}},
	{name: "start outside", problem: problem.Typed{Minimize: "(x - 1)^2", Start: "9", Lower: "0", Upper: "4"}, holds: reaches(1)},
	{name: "one variable", problem: problem.Typed{Minimize: "(x - 3)^2", Start: "0"}, holds: reaches(3)},
	{name: "maximize", problem: problem.Typed{Maximize: "7 - (x - 3)^2", Start: "0", Lower: "-5", Upper: "5"},
		holds: func(r machines.Result, _ []machines.Evaluation) bool { return math.Abs(r.F-7) < 1e-3 }},
	{name: "good start", problem: problem.Typed{Minimize: "min(100*x^2, 1 + (x - 50)^2/1000)", Start: "0.01", Lower: "-1", Upper: "100"},
		holds: func(r machines.Result, _ []machines.Evaluation) bool { return r.F <= 0.01+1e-12 }},
	{name: "NaN everywhere", problem: problem.Typed{Minimize: "sqrt(-1 - x^2)", Start: "1", Lower: "-5", Upper: "5"},
		holds: func(r machines.Result, _ []machines.Evaluation) bool {
			return r.Status == states.Failed && r.X == nil && r.Evaluations <= 300
		}},
	{name: "NaN beside the start", problem: problem.Typed{Minimize: "x1^2 + x2^2 + 0*sqrt(1 - x1)", Start: "1,1"}, holds: reaches(0, 0)},
	{name: "NaN in the box", problem: problem.Typed{Minimize: "x1^2 + x2^2 + if(x1 > 1, sqrt(-1), 0)", Start: "1,1", Lower: "-3", Upper: "3"}, holds: reaches(0, 0)},
	{name: "contradiction", problem: problem.Typed{Minimize: "x^2", SubjectTo: []string{"x <= 0", "x >= 1"}, Start: "3", Lower: "-5", Upper: "5"},
		holds: func(r machines.Result, _ []machines.Evaluation) bool {
			return !r.Feasible && r.X != nil && r.Violation >= 0.5 && r.Status != states.Converged
		}},
	{name: "kinked constraint", problem: problem.Typed{Minimize: "x + y", SubjectTo: []string{"min(x, y) >= -20"}, Start: "x=0,y=0"},
		holds: func(r machines.Result, _ []machines.Evaluation) bool { return r.Feasible && r.F < -39.9 }},
	{name: "unbounded", problem: problem.Typed{Minimize: "-x", Start: "0"}, holds: runsAway},
	{name: "unbounded from the brink", problem: problem.Typed{Minimize: "-x", Start: "1e308"}, holds: runsAway},
	{name: "target", problem: problem.Typed{Minimize: "x^2", Start: "10", Lower: "-20", Upper: "20"}, options: []machines.Option{machines.Target(1)},
		holds: func(r machines.Result, log []machines.Evaluation) bool {
			return r.Status == states.Target && slices.IndexFunc(log, func(e machines.Evaluation) bool { return e.F <= 1 }) == len(log)-1
		}},
	{name: "integer", problem: problem.Typed{Minimize: "(k - 2.6)^2", Start: "10", Step: "1", Lower: "-20", Upper: "20"},
		holds: func(r machines.Result, log []machines.Evaluation) bool {
			return r.X[0] == 3 && !slices.ContainsFunc(log, func(e machines.Evaluation) bool { return e.X[0] != math.Round(e.X[0]) })
		}},
	{name: "start on a fine grid", problem: problem.Typed{Minimize: "(x - 4095)^2", Start: "4095.1", Step: "0.1"},
		holds: func(_ machines.Result, log []machines.Evaluation) bool { return log[0].X[0] == 4095.1 }},
}

func runsAway(r machines.Result, log []machines.Evaluation) bool {
	infinite := slices.ContainsFunc(log, func(e machines.Evaluation) bool { return math.IsInf(e.X[0], 0) })
	return !infinite && r.X != nil && r.Status != states.Converged && (r.Machine != "auto" || r.Status == states.Unbounded)
}

// startUnlessRefused returns nil for a machine that refuses the problem, which it must do by naming others.
func startUnlessRefused(t *testing.T, machine *machines.Machine, p *problem.Problem, options ...machines.Option) *machines.Run {
	t.Helper()
	run, err := machines.Start(p, append([]machines.Option{machines.UseMachine(machine), machines.MaxEvaluations(edgeBudget)}, options...)...)
	if err != nil && !strings.Contains(err.Error(), "these machines take it: auto") {
		t.Fatal(err)
	}
	return run
}

func finish(t *testing.T, run *machines.Run) machines.Result {
	t.Helper()
	result, err := run.Finish(t.Context())
	if err != nil {
		t.Error(err)
	}
	return result
}

func TestEdgeCases(t *testing.T) {
	forEachMachine(t, func(t *testing.T, machine *machines.Machine) {
		for _, test := range edgeCases {
			p, err := test.problem.Problem()
			if err != nil {
				t.Fatal(err)
			}
			var log []machines.Evaluation
			if run := startUnlessRefused(t, machine, p, append(slices.Clone(test.options), logInto(&log))...); run != nil {
				if result := finish(t, run); !test.holds(result, log) {
					t.Errorf("%s: %.400s", test.name, asJSON(result))
				}
			}
		}
	})
}

// rosenbrockFor returns Rosenbrock's valley in the form that the machine needs.
func rosenbrockFor(machine *machines.Machine) *problem.Problem {
	p := goProblem(rosenbrock, -1.2, 1)
	if machine.Traits().Needs&machines.Box != 0 {
		p.Lower = []float64{-2, -2}
		p.Upper = []float64{2, 2}
	}
	if machine.Traits().Needs&machines.System != 0 {
		p.Equations = []problem.Func{p.Objective}
		p.Objective = nil
	}
	p.Stochastic = machine.Traits().Needs&machines.Randomness != 0
	if machine.Traits().Needs&machines.Labels != 0 {
		p.Domains = []problem.Domain{{Choices: []string{"a", "b"}}, {}}
	}
	if machine.Traits().Needs&machines.Tradeoff != 0 {
		p.Objectives = []problem.Goal{{Func: p.Objective}, {Func: p.Objective}}
		p.Objective = nil
	}
	return p
}

func TestEdgeCaseEveryBudget(t *testing.T) {
	forEachMachine(t, func(t *testing.T, machine *machines.Machine) {
		unlimited := solve(t, machine.Name(), rosenbrockFor(machine), machines.MaxEvaluations(61)).Evaluations
		for budget := 1; budget <= 60; budget++ {
			var log []machines.Evaluation
			result := solve(t, machine.Name(), rosenbrockFor(machine), machines.MaxEvaluations(budget), logInto(&log))
			best := math.Inf(1)
			for _, e := range log {
				best = min(best, e.F)
			}
			if len(log) != min(budget, unlimited) || result.F != best || (result.Status == states.MaxEvaluations) != (budget < unlimited) {
				t.Fatalf("budget %d: %d evaluations, the best %v, but %.300s", budget, len(log), best, asJSON(result))
			}
		}
	})
}

func TestEdgeCaseRunsAtOnceShareNothing(t *testing.T) {
	forEachMachine(t, func(t *testing.T, machine *machines.Machine) {
		p := rosenbrockFor(machine)
		var results [2]machines.Result
		var runs sync.WaitGroup
		for i := range results {
			run := startUnlessRefused(t, machine, p, machines.Seed(0), machines.MaxEvaluations(500))
			runs.Go(func() { results[i] = finish(t, run) })
		}
		runs.Wait()
		if asJSON(results[0]) != asJSON(results[1]) || results[0].Seed != 0 {
			t.Errorf("%s\n%s", asJSON(results[0]), asJSON(results[1]))
		}
	})
}
