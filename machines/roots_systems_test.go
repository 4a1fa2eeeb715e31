package machines_test

import (
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// hardSystem has a known number of roots, and something that might hide them or fake others.
type hardSystem struct {
	name, file string
	roots      int
}

var hardSystems = []hardSystem{
	{"stationary points of Himmelblau", `equations = ["4*x1^3 + 4*x1*x2 + 2*x2^2 - 42*x1 == 14", "4*x2^3 + 2*x1^2 + 4*x1*x2 - 26*x2 == 22"]
		lower = [-5, -5]
		upper = [5, 5]`, 9},
	{"the same without bounds", `equations = ["4*x1^3 + 4*x1*x2 + 2*x2^2 - 42*x1 == 14", "4*x2^3 + 2*x1^2 + 4*x1*x2 - 26*x2 == 22"]`, 9},
	{"the same in a vast box", `equations = ["4*x1^3 + 4*x1*x2 + 2*x2^2 - 42*x1 == 14", "4*x2^3 + 2*x1^2 + 4*x1*x2 - 26*x2 == 22"]
		lower = [-1e9, -1e9]
		upper = [1e9, 1e9]`, 9},
	{"a sine meets a line", `equations = ["x1 == sin(5*pi*x2)", "x1 == x2"]
		lower = [-1, -1]
		upper = [1, 1]`, 11},
	{"a cosine meets a circle", `equations = ["x1 == cos(4*pi*x2)", "x1^2 + x2^2 == 1"]
		lower = [-1, -1]
		upper = [1, 1]`, 15},
	{"a lattice", `equations = ["sin(x1 + x2) == 0", "sin(x1 - x2) == 0"]
		lower = [-10, -10]
		upper = [10, 10]`, 85},
	{"corners of a cube", `equations = ["x[i]^2 == 1 for i in 1..6"]
		n = 6`, 64},
	{"Wilkinson", `equations = ["prod(x1 - k for k in 1..12) == 0"]`, 12},
	{"close pair", `equations = ["(x1 - 1)*(x1 - 1.0001)*(x1 + 2) == 0"]`, 3},
	{"double and triple", `equations = ["x1^5 - x1^4 - 2*x1^3 + 2*x1^2 + x1 - 1 == 0"]`, 2},
	{"tangent circles", `equations = ["x1^2 + x2^2 == 2", "(x1 - 2)^2 + (x2 - 2)^2 == 2"]`, 1},
	{"Powell singular", `equations = ["x1 + 10*x2 == 0", "x3 == x4", "(x2 - 2*x3)^2 == 0", "(x1 - x4)^2 == 0"]`, 1},
	{"Powell badly scaled", `equations = ["1e4*x1*x2 == 1", "exp(-x1) + exp(-x2) == 1.0001"]`, 2},
	{"one sum of squares", `equations = ["(x1^2 + x2 - 11)^2 + (x1 + x2^2 - 7)^2 == 0"]`, 4},
	{"overdetermined", `equations = ["x1^2 + x2^2 == 25", "x1*x2 == 12", "x1 - x2 == 1"]`, 2},
	{"inconsistent", `equations = ["x1 + x2 == 1", "x1 == x2", "x1 == 0.5001"]`, 0},
	{"unlike units", `equations = ["(x1/1e6)^2 + (x2*1e7)^2 == 4", "x1*x2 == 0.1"]
		lower = [-3e6, -3e-7]
		upper = [3e6, 3e-7]`, 4},
	{"unlike units without bounds", `equations = ["(x1/1e6)^2 + (x2*1e5)^2 == 4", "x1*x2 == 10"]`, 4},
	{"a weak acid", `equations = ["x1*x2 == 1e-14", "x1*x3 == 1.8e-5*(0.1 - x3)", "x1 == x2 + x3"]
		lower = [0, 0, 0]
		upper = [1, 1, 1]`, 1},
	{"far away", `equations = ["x1 == 3e12", "x2^2 == 1e10"]`, 2},
	{"failing regions", `equations = ["log(x1) + sqrt(x2) == 1", "x1 + x2 == 2.5"]`, 2},
	{"at the edge of failure", `equations = ["sqrt(x1)*(x1 - 2) == 0"]`, 2},
	{"on the bounds", `equations = ["x1*(x1 - 1) == 0", "x2*(x2 - 1) == 0"]
		lower = [0, 0]
		upper = [1, 1]`, 4},
	{"constrained", `equations = ["x1^2 + x2^2 == 4"]
		subject_to = ["x1*x2 == 1", "x1 + x2 >= 0"]`, 2},
	{"kinks", `equations = ["abs(x1) + abs(x2) == 1", "max(x1, 2*x2) == 0.5"]`, 2},
	{"poles", `equations = ["tan(x1) == x1"]
		lower = [1]
		upper = [12]`, 3},
	{"a jump", `equations = ["x1 + if(x1 > 0.3, 1, -1) == 0"]`, 0},
	{"a tail", `equations = ["exp(-x1) == 0"]`, 0},
	{"a root and two tails", `equations = ["(x1 - 1)*exp(-x1^2) == 0"]`, 1},
	{"a root at infinity", `equations = ["x1*x2 == 1", "x2 == 0"]`, 0},
	{"a root at infinity and a finite one", `equations = ["exp(x1)*x2 == 1", "x2*(x2 - 2) == 0"]`, 1},
	{"saturation", `equations = ["tanh(x1) == 1"]`, 0},
	{"decades apart", `equations = ["(log(x1) + 14)*(log(x1) + 7)*log(x1) == 0"]
		lower = [0]
		upper = [10]`, 3},
	{"a fold", `equations = ["x2 == x1^2", "x2 == 1e-7"]`, 2},
	{"a near miss", `equations = ["x1^2 + 1e-7 == 0"]`, 0},
	{"circles that all but touch", `equations = ["x1^2 + x2^2 == 2", "(x1 - 2)^2 + (x2 - 2)^2 == 1.9999999"]`, 0},
	{"parabolas that osculate", `equations = ["x2 == x1^2", "x2 == x1^2 + x1^3"]`, 1},
	{"a multiple root off the round numbers", `equations = ["(x1^2 - 2)^4 == 0", "1 - cos(x2 - x1) == 0"]
		lower = [-2, -2]
		upper = [2, 2]`, 2},
	{"two planes and a sphere, squared", `equations = ["(x1 - x2)^2 + (x2 - pi*x3)^2 == 0", "x1^2 + x2^2 + x3^2 == 3"]`, 2},
	{"noise", `equations = ["x1^2 + x2^2 + 1e-8*sin(1e12*x1) == 4", "x1*x2 + 1e-8*sin(1e12*x2) == 1"]`, 4},
	{"integers", `equations = ["x1^2 + x2^2 == 25"]
		lower = [-6, -6]
		upper = [6, 6]
		step = [1, 1]`, 12},
	{"one integer", `equations = ["x1 + x2^2 == 4.5"]
		lower = [0, -9]
		upper = [9, 9]
		step = [1, 0]`, 10},
	{"a fixed variable", `equations = ["x1^2 == x2"]
		lower = [-9, 4]
		upper = [9, 4]`, 2},
	{"rounded outputs", `equations = ["round(1e6*(x1^2 + x2^2))/1e6 == 4", "round(1e6*x1*x2)/1e6 == 1"]
		lower = [-3, -3]
		upper = [3, 3]`, 4},
	{"Bratu", `equations = ["x2 - 2*x1 + exp(x1)/441 == 0", "x[i-1] - 2*x[i] + x[i+1] + exp(x[i])/441 == 0 for i in 2..19", "x19 - 2*x20 + exp(x20)/441 == 0"]
		n = 20
		lower = 0
		upper = 10`, 2},
}

func parseSystem(t *testing.T, file string) *problem.Problem {
	t.Helper()
	p, err := problem.Parse("system.toml", []byte(file))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func rootsOf(result machines.Result) [][]float64 { return result.Details.Get("roots").Table }

func TestRootsOfHardSystems(t *testing.T) {
	seeds := int64(1)
	if long {
		seeds = 10
	}
	for _, system := range hardSystems {
		t.Run(system.name, func(t *testing.T) {
			t.Parallel()
			p := parseSystem(t, system.file)
			most := 0
			for seed := range seeds {
				result := solve(t, "roots", p, machines.Seed(seed+1))
				most = max(most, result.Evaluations)
				if len(rootsOf(result)) != system.roots {
					t.Errorf("seed %d: want %d roots; %s: %.300s", seed+1, system.roots, result.Message, result.Details.Get("roots"))
				}
				for _, x := range rootsOf(result) {
					if f := outputsAt(p, x)[0]; !(math.Sqrt(f) < 1e-5) {
						t.Fatalf("seed %d: %v has a sum of squares of %v", seed+1, x, f)
					}
				}
			}
			t.Logf("at most %d evaluations", most)
		})
	}
}

func TestRootsDoNotDependOnTheUnitsOfTheEquations(t *testing.T) {
	found := rootsOf(solve(t, "roots", parseSystem(t, `equations = ["1e14*(x1^2 - 2) == 0", "1e-14*(x2^2 - 3) == 0"]`)))
	for _, x := range found {
		if !near([]float64{x[0] * x[0], x[1] * x[1]}, []float64{2, 3}, 1e-12) {
			t.Errorf("%v is no root", x)
		}
	}
	if len(found) != 4 {
		t.Errorf("found %v", found)
	}
}
