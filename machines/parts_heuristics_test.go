package machines_test

import (
	"math"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// heuristicCase is a problem on which a part needs at most so many evaluations on average, and more than that without
// any one of the heuristics named. A run that misses the optimum counts as its budget.
type heuristicCase struct {
	machine, needs string
	limit, budget  int
	name           string        // in the catalogue, or a file of the benchmark; else the problem is typed
	typed          problem.Typed // with this optimum
	f              float64
}

var heuristicCases = []heuristicCase{
	{machine: "bundle", needs: "leaps, repeated leaps, curved leaps, shrinking differences, piece Hessians", name: "nonsmooth/square-root-minimax", limit: 550, budget: 2000},
	{machine: "bundle", needs: "skipped cuts, a new descent after leaps", name: "nonsmooth/cube-5-l1", limit: 2850, budget: 6000},
	{machine: "bundle", needs: "backtracking, locality", name: "nonsmooth/rational-exp", limit: 390, budget: 2000},
	{machine: "bundle", needs: "extension, softening", name: "nonsmooth/kowalik-osborne-minimax", limit: 275, budget: 2000},
	{machine: "bundle", needs: "stiffening", name: "nonsmooth/bdqrtic-8-l1", limit: 225, budget: 2000},
	{machine: "bundle", needs: "BFGS", name: "nonsmooth/womersley-fletcher", limit: 200, budget: 2000},
	{machine: "bundle", needs: "leaving out old planes of constraints", name: "constrained/hs19", limit: 43, budget: 1000},
	{machine: "bundle", needs: "a falling penalty", name: "C802", limit: 140, budget: 1000},
	{machine: "bundle", needs: "second-order corrections", name: "S325", limit: 100, budget: 1000},
	{machine: "bundle", needs: "perturbed steps", f: 4, limit: 190, budget: 2000, typed: problem.Typed{
		Minimize: "sum(max(x[i]^4 + x[i+1]^2, (2 - x[i])^2 + (2 - x[i+1])^2, 2*exp(x[i+1] - x[i])) for i in 1..n-1)", Start: "2,2,2",
	}},
	{machine: "bundle", needs: "retried differences", limit: 730, budget: 2000, typed: problem.Typed{
		Minimize: "abs(x1 - 1) + 10*abs(x2 - x1^2) + abs(x3 - x2) + 0*sqrt(sin(1e13*(x1 + 2*x2 + 3*x3)) + 0.9)", Start: "-1.2,1,2",
	}},

	{machine: "cmaes", needs: "a least deviation on a grid, the active update", limit: 2000, budget: 4000, typed: problem.Typed{
		Minimize: "sum(10^(4*(i-1)/(n-1))*(x[i] - 1)^2 for i in 1..n)", Start: repeated("6", 6), Step: "1,1,1,0,0,0",
	}},
	{machine: "cmaes", needs: "the penalty outside the box", limit: 1000, budget: 4000, typed: problem.Typed{
		Minimize: "sum(10^(i/2)*(x[i] - 0.97)^2 for i in 1..n)", Start: "0.2,0.2,0.2", Lower: "0", Upper: "1",
	}},
	{machine: "cmaes", needs: "widening on a plateau", limit: 600, budget: 4000, typed: problem.Typed{
		Minimize: "sum(floor(abs(x[i] - 9)/3) for i in 1..n)", Start: "1,1,1",
	}},
	{machine: "cmaes", needs: "adaptive penalties", name: "S225", limit: 1000, budget: 4000},

	{machine: "lbfgs", needs: "extension, a long memory", limit: 2000, budget: 20_000, typed: problem.Typed{
		Minimize: "sum(10^(4*i/n)*(x[i] - 1)^2 for i in 1..n)", Start: repeated("3", 30),
	}},
	{machine: "lbfgs", needs: "wide differences, interpolation", limit: 500, budget: 20_000, typed: problem.Typed{
		Minimize: "round(1000*sum(i*(x[i] - 1)^2 for i in 1..n))/1000", Start: repeated("3", 6),
	}},
	{machine: "lbfgs", needs: "inexact inner minimisation", name: "hs80", limit: 350, budget: 20_000},

	{machine: "mads", needs: "the model search, the constraints' curvature", name: "C802", limit: 80, budget: 1500},
	{machine: "mads", needs: "second-order corrections", name: "hs9", limit: 200, budget: 1500},
	{machine: "mads", needs: "a larger frame after a long model step", name: "constrained/hs32", limit: 950, budget: 4000},
	{machine: "mads", needs: "aligned polls, no shrinking after the others", name: "hs41", limit: 220, budget: 1500},
	{machine: "mads", needs: "unaligned polls", f: -2, limit: 200, budget: 1500, typed: problem.Typed{
		Minimize: "3*abs(x1 - x2) - x1 - x2", Start: "0,0", Lower: "0", Upper: "1",
	}},
}

func (c heuristicCase) load(t *testing.T) (p *problem.Problem, optimum float64) {
	var err error
	switch {
	case c.name == "":
		p, err = c.typed.Problem()
	case strings.Contains(c.name, "/"):
		p, err = problem.Load("../cmd/fsmrun/internal/bench/data/" + c.name + ".toml")
	default:
		p, err = problem.Lookup(c.name)
	}
	if err != nil {
		t.Fatal(err)
	}
	if p.Best != nil {
		return p, p.Best.F
	}
	return p, c.f
}

func TestEachHeuristicOfThePartsPays(t *testing.T) {
	for _, c := range heuristicCases {
		seeds := 16
		if c.machine == "lbfgs" { // it draws no random numbers
			seeds = 1
		}
		p, optimum := c.load(t)
		target := machines.Target(optimum + 1e-5*max(1, math.Abs(optimum)))
		total := 0
		for seed := range int64(seeds) {
			if result := solve(t, c.machine, p, target, machines.Seed(seed), machines.MaxEvaluations(c.budget)); result.Status == states.Target {
				total += result.Evaluations
			} else {
				total += c.budget
			}
		}
		if mean := total / seeds; mean > c.limit {
			t.Errorf("%s took %d evaluations, above the limit of %d that it keeps by: %s", c.machine, mean, c.limit, c.needs)
		}
	}
}
