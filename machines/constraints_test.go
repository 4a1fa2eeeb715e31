package machines_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

const (
	smallConstraint = `minimize = "R"
subject_to = ["R*C >= 5e-7"]
[variables]
R = { start = 1000, lower = 1, upper = 1e5 }
C = { start = 1e-9, lower = 1e-12, upper = 1e-9 }`
	largeEquality = `minimize = "2*pi*r^2 + 2*pi*r*h"
subject_to = ["pi*r^2*h == 5e12"]
[variables]
r = { start = 1000, lower = 1 }
h = { start = 1000, lower = 1 }`
	packs = "n = 4\nlower = 0\nupper = 20\nstep = 1\nsubject_to = ['23*x1 + 37*x2 + 45*x3 + 58*x4 == 500']\n"
)

// hidden returns the problem as a Go function, of whose constraints only the values can be seen.
func hidden(p *problem.Problem) *problem.Problem {
	box := p.BlackBox
	return p.WithBlackBox(problem.BlackBox{Evaluate: box.Evaluate, Inequalities: box.Inequalities, Equalities: box.Equalities})
}

func expectConverged(t *testing.T, result machines.Result, want float64) {
	t.Helper()
	if result.Status != states.Converged || !result.Feasible || !relativelyNear(result.F, want, 1e-5) {
		t.Errorf("%s with f = %v at %v, want %v: %s", result.Status, result.F, result.X, want, result.Message)
	}
}

func TestToleranceSuitsEachConstraint(t *testing.T) {
	expectConverged(t, solve(t, "auto", parse(t, smallConstraint)), 500)
	expectConverged(t, solve(t, "auto", parse(t, largeEquality)), 1.6186807939e9)
	expectConverged(t, solve(t, "auto", hidden(parse(t, largeEquality))), 1.6186807939e9)
	if result := solve(t, "auto", hidden(parse(t, smallConstraint))); !result.Feasible || !relativelyNear(result.F, 500, 1e-3) {
		t.Errorf("from its values alone, the small constraint gives %v", result.F)
	}
	if result := solve(t, "auto", parse(t, smallConstraint), machines.FeasibilityTolerance(1e-6)); !result.Feasible || result.F != 1 {
		t.Errorf("a tolerance that is given allows R = 1, but the answer is %v", result.F)
	}
}

func TestFeasibilityOfOnePoint(t *testing.T) {
	for _, c := range []struct {
		constraint string
		x          float64
		feasible   bool
	}{
		{"x1 <= 1", 1 + 9e-7, true},
		{"x1 <= 1", 1 + 2e-6, false},
		{"x1 <= 250", 250 + 2e-6, false},
		{"x1 <= 1e-7", 1.0000005e-7, true},
		{"x1 <= 1e-7", 1.00001e-7, false},
		{"1e-9*(x1 - 1) <= 0", 1.001, false},
		{"x1 == 5e12", 5e12 + 0.002, true},
		{"x1 == 5e12", 5e12 + 1, false},
		{"exp(x1) == 2", 40, false},
	} {
		var log []machines.Evaluation
		p := parse(t, fmt.Sprintf("minimize = 'x1'\nsubject_to = [%q]\nstart = [%e]", c.constraint, c.x))
		p.Start[0] = c.x
		result := solve(t, "auto", p, machines.MaxEvaluations(1), logInto(&log))
		isBroken := result.Constraints[0].State == problem.Broken
		if result.Feasible != c.feasible || isBroken == c.feasible || log[0].Feasible != c.feasible || log[0].Violation <= 1e-6 != c.feasible {
			t.Errorf("%s at %v: %+v and %+v, want feasible %v", c.constraint, c.x, result.Constraints[0], log[0], c.feasible)
		}
	}
}

// shares is a simulator that crashes unless its three shares add up to 1.
func shares(x []float64) (float64, error) {
	if math.Abs(x[0]+x[1]+x[2]-1) > 1e-12 {
		return 0, errors.New("the shares do not add up")
	}
	return square(x[0]-0.6) + 2*square(x[1]-0.5) + 3*square(x[2]-0.3), nil
}

func TestCheapConstraintsAreMetBeforeEachCall(t *testing.T) {
	file := withProgram(t, "start = [0.9, 0.9, 0]\nlower = 0\nupper = 1\nminimize = 'f'\nsubject_to = ['x1 + x2 + x3 == 1']", "'f'",
		func(x, y []float64) (err error) {
			y[0], err = shares(x)
			return err
		})
	inGo := &problem.Problem{
		Objective: shares, Start: []float64{0.9, 0.9, 0},
		CheapEqualities: []problem.Func{infallible(func(x []float64) float64 { return x[0] + x[1] + x[2] - 1 })},
	}
	for _, p := range []*problem.Problem{file, inGo} {
		for _, option := range []machines.Option{machines.Jobs(1), machines.Jobs(4), machines.AlsoTry([]float64{1, 1, 1})} {
			result := solve(t, "auto", p, option)
			expectConverged(t, result, 0.16/(1+1.0/2+1.0/3))
			if result.Failures > 0 || result.Evaluations > 300 {
				t.Errorf("%d of %d evaluations broke the rule", result.Failures, result.Evaluations)
			}
		}
	}
}

func TestCheapInequalitiesAreKeptExactly(t *testing.T) {
	p := &problem.Problem{
		Start:     []float64{3, 3},
		Objective: infallible(func(x []float64) float64 { return x[0] + x[1] + 0*math.Sqrt(-(x[0]*x[0]+x[1]*x[1]-1)) }),
		// The measured constraint comes first in the result.
		Inequalities:      []problem.Func{infallible(func(x []float64) float64 { return -0.6 - x[0] })},
		CheapInequalities: []problem.Func{infallible(func(x []float64) float64 { return x[0]*x[0] + x[1]*x[1] - 1 })},
	}
	result := solve(t, "auto", p)
	expectConverged(t, result, -1.4)
	if result.Failures > 0 || !relativelyNear(result.Constraints[0].Multiplier, 0.25, 0.05) {
		t.Errorf("%d failures, and the constraints are %+v", result.Failures, result.Constraints)
	}
}

// randomPacks returns a problem with one linear equality in five integers, and its minimum by enumeration.
func randomPacks(seed uint64) (file string, cost func(x []float64) float64, least float64) {
	random := rand.New(rand.NewPCG(seed, 3))
	var sizes, prices [5]float64
	total := 0.0
	for i := range sizes {
		sizes[i] = float64(11 + random.IntN(90))
		prices[i] = float64(1 + random.IntN(9))
		total += sizes[i] * float64(random.IntN(9))
	}
	curvature := float64(seed % 2)
	cost = func(x []float64) (sum float64) {
		for i, v := range x {
			sum += prices[i]*v + curvature*v*v
		}
		return sum
	}
	least = math.Inf(1)
	x := make([]float64, 5)
	for code := range 9 * 9 * 9 * 9 * 9 {
		filled := 0.0
		for i := range x {
			x[i] = float64(code % 9)
			code /= 9
			filled += sizes[i] * x[i]
		}
		if filled == total {
			least = min(least, cost(x))
		}
	}
	file = fmt.Sprintf("n = 5\nlower = 0\nupper = 8\nstep = 1\nsubject_to = ['%v*x1 + %v*x2 + %v*x3 + %v*x4 + %v*x5 == %v']\n",
		sizes[0], sizes[1], sizes[2], sizes[3], sizes[4], total)
	file += fmt.Sprintf("let = ['cost = %v*x1 + %v*x2 + %v*x3 + %v*x4 + %v*x5 + %v*sum(x[i]^2 for i in 1..n)']\n",
		prices[0], prices[1], prices[2], prices[3], prices[4], curvature)
	return file, cost, least
}

func TestIntegersMeetALinearEquality(t *testing.T) {
	expectConverged(t, solve(t, "auto", parse(t, packs+"minimize = 'x1 + x2 + x3 + x4'")), 11)
	runs := uint64(2)
	if long {
		runs = 16
	}
	for seed := range runs {
		file, cost, least := randomPacks(seed)
		formula := solve(t, "auto", parse(t, file+"minimize = 'cost'"))
		expectConverged(t, formula, least)
		var log []machines.Evaluation
		program := solve(t, "auto", withProgram(t, file+"minimize = 'f'", "'f'", func(x, y []float64) error {
			y[0] = cost(x)
			return nil
		}), logInto(&log))
		expectConverged(t, program, least)
		if slices.ContainsFunc(log, func(e machines.Evaluation) bool { return !e.Feasible }) {
			t.Errorf("seed %d: the program was called off the equality", seed)
		}
		t.Logf("seed %d: %d evaluations of the formula, %d of the program", seed, formula.Evaluations, program.Evaluations)
	}
}

var _ = tour("auto", func(t *testing.T, watch machines.Option) {
	const apart = "start = [20, 20]\nsubject_to = ['x1 >= 9', 'x2 >= 7', '2*x1 + 3*x2 <= 10']\n"
	formula := parse(t, apart+"minimize = 'x1^2 + x2^2'")
	unreached := withProgram(t, apart+"minimize = 'f'", "'f'", func(_, _ []float64) error { return errors.New("it was called") })
	for _, p := range []*problem.Problem{formula, hidden(formula), unreached} {
		result := solve(t, "auto", p, watch)
		if result.Status != states.Infeasible || !relativelyNear(result.Violation, 29.0/6, 1e-6) || result.Failures > 0 || len(result.Constraints) != 3 {
			t.Errorf("the least violation is 29/6, and the result is %s", asJSON(result))
		}
	}

	// Only a search of the constraint itself finds so small an island.
	island := parse(t, "start = [0, 0]\nlower = -50\nupper = 50\nminimize = 'x1 + x2'\n"+
		"subject_to = ['min(1 + (x1^2 + x2^2)/100, (x1 - 40)^2 + (x2 + 40)^2 - 2) <= 0']")
	if result := solve(t, "auto", island, watch, machines.Set("restarts", 0)); !result.Feasible || !relativelyNear(result.F, -2, 1e-5) {
		t.Errorf("the island's minimum is -2, and the result is %s", asJSON(result))
	}

	mixed := parse(t, "n = 5\nlower = 0\nupper = 20\nstep = [1, 1, 1, 1, 0]\nminimize = 'x1 + x2 + x3 + x4 + cosh(x5 - x4/2 - 1)'\n"+
		"subject_to = ['123*x1 + 237*x2 + 345*x3 + 458*x4 == 4044']")
	expectConverged(t, solve(t, "auto", mixed, watch), 13)
})
