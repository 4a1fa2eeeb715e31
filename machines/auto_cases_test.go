package machines_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// story is a problem, and how a run on it must end.
type story struct {
	name    string
	typed   problem.Typed
	distort func(f float64, random *rand.Rand) float64 // what a real program would do to the objective
	options []machines.Option

	status  states.Status // converged if empty
	message string        // a part of it
	f, off  float64       // the answer's value and how far it may be off; not checked if off is 0
	most    int           // evaluations
}

func noisy(size float64) func(float64, *rand.Rand) float64 {
	return func(f float64, random *rand.Rand) float64 { return f + size*random.NormFloat64() }
}

func relativelyNoisy(f float64, random *rand.Rand) float64 { return f * (1 + 0.2*random.Float64()) }

func sixDigits(f float64, _ *rand.Rand) float64 {
	printed, _ := strconv.ParseFloat(strconv.FormatFloat(f, 'g', 6, 64), 64)
	return printed
}

func crashing(share float64) func(float64, *rand.Rand) float64 {
	return func(f float64, random *rand.Rand) float64 {
		if random.Float64() < share {
			return math.NaN()
		}
		return f
	}
}

// dyingAfter makes a program that fails for good after that many evaluations of a run.
func dyingAfter(count int) func(float64, *rand.Rand) float64 {
	calls := map[*rand.Rand]int{}
	return func(f float64, run *rand.Rand) float64 {
		calls[run]++
		if calls[run] > count {
			return math.NaN()
		}
		return f
	}
}

// run solves the problem as a black box. TestAutoEndsTruthfullyOnFormulas shows auto the formula.
func (s story) run(t *testing.T, machine string, more ...machines.Option) machines.Result {
	t.Helper()
	p, err := s.typed.Problem()
	if err != nil {
		t.Fatalf("%s: %v", s.name, err)
	}
	if s.distort == nil {
		s.distort = func(f float64, _ *rand.Rand) float64 { return f }
	}
	return solve(t, machine, distorted(p, s.distort), append(more, s.options...)...)
}

const valley = "100*(y - x^2)^2 + (1 - x)^2"

func minimize(formula, start string, constraints ...string) problem.Typed {
	return problem.Typed{Minimize: formula, Start: start, SubjectTo: constraints}
}

func within(typed problem.Typed, lower, upper, step string) problem.Typed {
	typed.Lower = lower
	typed.Upper = upper
	typed.Step = step
	return typed
}

func repeated(value string, n int) string {
	list := value
	for range n - 1 {
		list += "," + value
	}
	return list
}

// smoothStories end in the same way for auto and for model alone.
var smoothStories = []story{
	{name: "valley", typed: minimize(valley, "-1.2,1"), off: 1e-10, most: 300},
	{name: "saddle at the start", typed: minimize("x^2 - y^2 + y^4", "0,0"), f: -0.25, off: 1e-10, most: 200},
	{name: "huge values", typed: minimize("1e200*("+valley+")", "-1.2,1"), off: 1e190, most: 400},
	{name: "tiny values", typed: minimize("1e-200*("+valley+")", "-1.2,1"), off: 1e-210, most: 400},
	{name: "mixed units from 0", typed: minimize("100*(y/1e6 - (1e6*x)^2)^2 + (1 - 1e6*x)^2", "0,0"), off: 1e-9, most: 400},
	{name: "equality from outside", typed: minimize("x + y", "3,1", "x^2 + y^2 == 2"), f: -2, off: 1e-5, most: 200},
	{name: "hundreds of constraints", typed: minimize("x + y", "0,0", "x*cos(k/50) + y*sin(k/50) <= 1 for k in 1..314"), f: -math.Sqrt2, off: 1e-4, most: 100},
	{name: "steep in a box", typed: within(minimize("-exp(x)", "0"), "0", "100", ""), f: -math.Exp(100), off: 1, most: 100},
	{name: "infimum at infinity", typed: minimize("exp(-x)", "2"), off: 1e-12, most: 200},
	{name: "no bottom", typed: minimize("-x", "0"), status: states.Unbounded, message: "without limit", most: 50},
	{name: "no bottom near overflow", typed: minimize("-x", "1e308"), status: states.Unbounded, most: 50},
	{name: "no bottom, slowly", typed: minimize("-log(x)", "2"), status: states.Unbounded, most: 400},
	{name: "contradiction", typed: minimize("x", "3", "x <= 0", "x >= 1"), status: states.Infeasible, message: "0.5", most: 200},
	{name: "noise", typed: minimize("(x - 3)^2 + 5*(y + x)^2 + 1", "1,1"), distort: noisy(1e-3), message: "noisy at about 0.00", f: 1, off: 5e-3, most: 600},
	{name: "noise on a curved constraint", typed: minimize("x + y + z", "1,0,0", "x^2 + y^2 + z^2 == 3"), distort: noisy(1e-3), message: "noisy", f: -3, off: 1e-2, most: 1000},
	{name: "six digits", typed: minimize(valley+" + 10", "-1.2,1"), distort: sixDigits, message: "flat", f: 10, off: 1e-9, most: 800},
	{name: "crashes", typed: minimize(valley, "-1.2,1"), distort: crashing(0.1), off: 1e-9, most: 500},
	{name: "a wall", typed: minimize("(x - 2)^2 + (y - 2)^2 + 0*sqrt(2 - x - y)", "0,0.5"), message: "edge of a region", f: 2, off: 1e-6, most: 800},
	{name: "a round wall", typed: minimize("x + 2*y + 0*sqrt(1 - x^2 - y^2)", "0.1,0.5"), message: "edge of a region", f: -math.Sqrt(5), off: 1e-4, most: 2000},
	{name: "1e20 for failure", typed: minimize("if(x + y > 2, 1e20, (x - 2)^2 + (y - 2)^2)", "0,0.5"), f: 2, off: 1e-6, most: 800},
	{name: "a narrow place", typed: minimize("(x - 1.01)^2 + 0*sqrt(0.0009 - (x - 1)^2)", "1"), off: 1e-12, most: 200},
}

var modelStories = []story{
	{name: "kink", typed: minimize("abs(x - 3) + 2*abs(y + x)", "1,1"), status: states.Stalled, message: "kink", most: 100},
	{name: "kinks in many variables", typed: minimize("sum(i*abs(x[i] - 1/i) for i in 1..n)", repeated("2", 6)), status: states.Stalled, message: "kink", most: 200},
	{name: "constant", typed: minimize("0*x + 0*y", "1,1"), status: states.Stalled, message: "same value", most: 200},
	{name: "grid", typed: within(minimize("(k - 2.6)^2", "10"), "", "", "1"), status: states.Stalled, message: "grid", f: 0.16, off: 1e-12, most: 30},
	{name: "failed start", typed: minimize("sqrt(x)", "-1"), status: states.Failed, most: 1},
	{name: "a lone good point", typed: minimize("sqrt(-(x - 1)^2)", "1"), status: states.Stalled, message: "fail", most: 30},
	{name: "a program that dies", typed: minimize(valley, "-1.2,1"), distort: dyingAfter(12), status: states.Stalled, message: "fail", most: 600},
	{name: "a ragged edge", typed: minimize("(x - 2)^2 + (y - 2)^2 + 0*sqrt(2 - x - y + 0.01*sin(1e12*x))", "0,0.5"), message: "edge of a region", f: 2, off: 0.1, most: 2000},
}

var global = []machines.Option{machines.Set("search", "global"), machines.MaxEvaluations(600)}

var autoStories = []story{
	{name: "kink", typed: minimize("abs(x - 3) + 2*abs(y + x)", "1,1"), off: 1e-8, most: 500},
	{name: "kinked constraint", typed: minimize("x + y", "0,0", "min(x, y) >= -20"), f: -40, off: 1e-5, most: 500},
	{
		name: "a constraint that says only yes or no", message: "edge", f: 4.0 / 3, off: 1e-4, most: 4000,
		typed: within(minimize("sum((x[i] - 1)^2 for i in 1..n)", "0,0,0", "if(x1 + x2 + x3 <= 1, -1, 1) <= 0"), "-2", "2", ""),
	},
	{name: "a constraint that saturates", typed: minimize("x + y", "0.1,0", "min(x^2 + y^2 - 1, 0.01) <= 0"), f: -math.Sqrt2, off: 1e-5, most: 2000},
	{name: "noise that shrinks", typed: minimize("(x - 3)^2 + 5*(y + x)^2", "1,1"), distort: relativelyNoisy, off: 1e-8, most: 3000},
	{name: "kinks in noise", typed: minimize("abs(x - 3) + 2*abs(y + x)", "1,1"), distort: noisy(1e-6), message: "noisy", off: 1e-5, most: 3000},
	{name: "ripples", typed: minimize("(x - 3)^2 + (y + 1)^2 + sin(900*x)*sin(700*y)/100", "1,1"), f: -0.01, off: 5e-3, most: 3000},
	{name: "staircase", typed: minimize("floor(abs(x - 7)) + floor(abs(y + 3))", "1,1"), message: "flat", off: 0.5, most: 800},
	{name: "constant", typed: minimize("0*x + 0*y", "1,1"), status: states.Stalled, message: "same value", most: 500},
	{name: "small quantities", typed: minimize("log(x/3e-6)^2 + log(y/2e6)^2 + (x*y - 6)^2", "1e-6,1e6"), off: 1e-10, most: 200},
	{name: "a start that is nearly 0", typed: minimize("(x - 1)^2 + (y - 2)^2", "1e-9,1e-9"), off: 1e-10, most: 300},
	{name: "failed start", typed: minimize("(x - 400)^2 + 0*sqrt(x - 100)", "1"), off: 1e-8, most: 200},
	{name: "nothing works", typed: minimize("sqrt(-1 - x^2)", "1"), status: states.Failed, most: 300},
	{name: "a program that dies", typed: minimize(valley, "-1.2,1"), distort: dyingAfter(12), status: states.Stalled, message: "fail", most: 1000},
	{name: "a start that is far too large", typed: minimize("sqrt(1 + (x - 3)^2) + sqrt(1 + (y - x)^2)", "1e10,1e9"), f: 2, off: 1e-9, most: 1000},
	{name: "a box that is far too wide", typed: problem.Typed{Minimize: "log(x)^2 + (log(y) - 1)^2", Lower: "1e-9", Upper: "1e9"}, off: 1e-9, most: 3000},
	{name: "a well in a plain", typed: minimize("-exp(-(x - 6)^2 - (y - 6)^2)", "0,0"), f: -1, off: 1e-8, most: 2000},
	{
		name: "a cusp of the constraints", f: 1, off: 0.03, most: 4000, // the tolerance lets it go 0.01 past the tip
		typed: problem.Typed{Minimize: "(x - 2)^2 + y^2", SubjectTo: []string{"(1 - x)^3 >= y"}, Start: "0,0", Lower: "0"},
	},
	{name: "a valley that levels off", typed: minimize("100 + 1/abs(x) + 100*(y - x^2)^2", "1,1"), options: []machines.Option{machines.Target(100.04)}, status: states.Target, most: 6000},
	{name: "a pole", typed: minimize("-1/(x^2 + y^2)", "1,2"), status: states.Stalled, message: "pole", most: 5000},
	{name: "a slow pole", typed: minimize("log((x - 0.3)^2 + y^2)", "1,2"), status: states.Stalled, message: "pole", most: 5000},
	{name: "a narrow well", typed: minimize("-1/((x - 0.3)^2 + y^2 + 1e-10)", "1,2"), f: -1e10, off: 1e5, most: 2000},
	{name: "a cusp", typed: minimize("sqrt(abs(x - 0.3)) + y^2", "1,2"), off: 1e-3, most: 2000},
	{name: "a pole at the edge", typed: minimize("log(x)", "1"), status: states.Stalled, message: "may keep improving", most: 600},

	{name: "integer", typed: within(minimize("(k - 2.6)^2", "10"), "", "", "1"), f: 0.16, off: 1e-12, most: 80},
	{name: "mixed integers", typed: within(minimize("(x1 - 2.6)^2 + 30*(x2 - x1/3)^2 + (x3 - x2)^2", "9,9,9"), "", "", "1,0,1"), f: 0.16, off: 1e-9, most: 800},
	{name: "integers beside failures", typed: within(minimize("(k - 7)^2 + (x - k)^2 + 0*sqrt(4 - k)", "1,1"), "", "", "1,0"), f: 9, off: 1e-8, most: 800},
	{name: "rough integers", typed: within(minimize("abs(j - 40) + abs(k + 25) + 3*mod(j*k, 2)", "1,1"), "", "", "1,1"), off: 0.5, most: 2000},
	{name: "integers with ridges", typed: within(minimize("abs(j - 40) + abs(k + 25) + 9*mod(j + k, 3)", "1,1"), "", "", "1,1"), off: 0.5, most: 2000},
	{name: "integers in a diagonal valley", typed: within(minimize("abs(j - 40) + 3*abs(k + j)", "1,1"), "", "", "1,1"), off: 0.5, most: 2000},
	{name: "integers without a bottom", typed: within(minimize("abs(j - k) - (j + k)/10", "1,1"), "", "", "1,1"), status: states.Unbounded, most: 2000},
	{name: "a tiny grid", typed: within(minimize("(x - 0.4)^2 + y", "1,1"), "0,0", "1,2", "1,1"), message: "all 6 points", f: 0.16, off: 1e-12, most: 6},
	{name: "a grid, globally", typed: within(minimize("sin(j*k) + j/99", "1,1"), "0,0", "14,14", "1,1"), options: global, message: "all 225 points", f: math.Sin(11) + 1.0/99, off: 1e-12, most: 600},
	{name: "a grid with no feasible point", typed: within(minimize("x", "1", "2*x == 3"), "0", "5", "1"), status: states.Infeasible, message: "none of the 6 points", most: 6},
	{name: "global", typed: within(minimize("-sin(x) - x/10", "1"), "0", "30", ""), options: global, status: states.MaxEvaluations, message: "saw 5 minima", f: -3.675358, off: 1e-6, most: 600},

	{name: "many variables", typed: minimize("sum((x[i] - i/100)^2 for i in 1..n)", repeated("1", 200)), off: 1e-8, most: 3000},
	{name: "many variables and a kink", typed: minimize("max(abs(x[i] - 1) for i in 1..n)", repeated("2", 65)), options: []machines.Option{machines.MaxEvaluations(2500)}, status: states.MaxEvaluations, most: 2500},
	{name: "many variables on a plateau", typed: minimize("sum(floor(abs(x[i])) for i in 1..n)", repeated("1.5", 65)), options: []machines.Option{machines.Target(64)}, status: states.Target, most: 2000},
}
