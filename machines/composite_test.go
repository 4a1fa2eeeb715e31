package machines_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// decayFit fits a·exp(b·t) + c to twelve points of 3·exp(−0.04·t) + 0.5, each off by the noise, in alternate directions.
func decayFit(goal, start string, noise float64) string {
	var ts, ys []string
	for k := range 12 {
		t := 10 * float64(k)
		ts = append(ts, fmt.Sprint(t))
		ys = append(ys, fmt.Sprint(3*math.Exp(-0.04*t)+0.5+noise*math.Cos(math.Pi*float64(k))))
	}
	return fmt.Sprintf("%s\nstart = %s\n[data]\nt = [%s]\ny = [%s]\n", goal, start, strings.Join(ts, ","), strings.Join(ys, ","))
}

const (
	decayEquations = `equations = ["x1*exp(x2*t[i]) + x3 == y[i] for i in 1..len(t)"]`
	decaySum       = `minimize = "sum((x1*exp(x2*t[i]) + x3 - y[i])^2 for i in 1..len(t))"`
)

// valleyResiduals is a program that prints Rosenbrock's two residuals, changed by distort.
func valleyResiduals(t *testing.T, objective string, distort func(x, r []float64) error) *problem.Problem {
	return withProgram(t, fmt.Sprintf("minimize = %q\nstart = [-1.2, 1]", objective), "'a', 'b'", func(x, r []float64) error {
		r[0] = 10 * (x[1] - x[0]*x[0])
		r[1] = 1 - x[0]
		return distort(x, r)
	})
}

func unchanged(_, _ []float64) error { return nil }

var _ = tour("composite", func(t *testing.T, watch machines.Option) {
	for _, file := range []string{
		"minimize = 'abs(x1 - 3)'\nstart = [1]",
		"minimize = 'x1^2 - x2^2 + x2^4'\nstart = [0, 0]",
		"minimize = 'sqrt(x1 - 3) + (x1 - 5)^2'\nstart = [1]",
		"minimize = 'floor(x1) + x2^2'\nstart = [1.5, 1]",
		"minimize = 'x1 + x2'\nsubject_to = ['x1^4 + x2^2 == 2']\nstart = [3, 1]",
		"equations = ['x1*exp(x2/(x3 + t)) == 0.005*exp(6000/(340 + t)) for t in 50..65']\nstart = [2, 400000, 25000]",
		decayFit(decayEquations, "[1, 1, 1]", 0.01),
	} {
		solve(t, "composite", parse(t, file), watch)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, distort := range []func(x, r []float64) error{
		unchanged,
		func(_, r []float64) error { r[0] += 1e-3 * random.NormFloat64(); return nil },
		func(x, _ []float64) error {
			if x[0] > 0 {
				return errors.New("no mesh")
			}
			return nil
		},
	} {
		solve(t, "composite", valleyResiduals(t, "a^2 + b^2", distort), watch)
		solve(t, "composite", valleyResiduals(t, "(a^2 + 1)^2 + b^4", distort), watch)
	}
	solve(t, "composite", valleyResiduals(t, "1e12*(a^2 + b^2)", func(x, r []float64) error { r[1] = cube(1 - x[0]); return nil }), watch)
	solve(t, "composite", valleyResiduals(t, "abs(a) + abs(b)", unchanged), watch, machines.Set("max_iterations", 2))
})

func TestAFitIsFoundFromAPlateauEitherWayThatItIsStated(t *testing.T) {
	for _, goal := range []string{decayEquations, decaySum} {
		result := solve(t, "auto", parse(t, decayFit(goal, "[1, 1, 1]", 0)))
		if result.Status != states.Converged || !near(result.X, []float64{3, -0.04, 0.5}, 1e-6) {
			t.Errorf("%s: %s at %v", goal, result.Status, result.X)
		}
	}
}

func TestAFitWithParametersOfVeryUnlikeSizes(t *testing.T) {
	result := solve(t, "auto", parse(t, "equations = ['x1*exp(x2/(x3 + 5*t)) == 0.005*exp(6000/(340 + 5*t)) for t in 10..25']\nstart = [2, 400000, 25000]"))
	if result.Status != states.Converged || !relativelyNear(result.X[0], 0.005, 1e-5) || !relativelyNear(result.X[1], 6000, 1e-6) {
		t.Errorf("%s at %v: %s", result.Status, result.X, result.Message)
	}
}

// The line through (1, 1), (2, 3), (3, 2), (4, 5) has a slope of 1.1 and a sum of squares of 2.7, so s² = 1.35.
// With Σ(t − 2.5)² = 5, the slope has the variance s²/5, and the intercept s²·(1/4 + 2.5²/5).
func TestStandardErrorsAreThoseOfTheTextbook(t *testing.T) {
	const data = "\n[data]\ny = [1, 3, 2, 5]"
	for name, variables := range map[string]string{"linear": "a = 1\nb = 1", "log": "a = 1\nb = { start = 3, scale = 'log' }"} {
		result := solve(t, "auto", parse(t, "equations = ['a + b*t == y[t] for t in 1..4']\n[variables]\n"+variables+data))
		got := []float64{result.Sensitivity[0].StandardError, result.Sensitivity[1].StandardError}
		if !near(got, []float64{math.Sqrt(1.35 * 1.5), math.Sqrt(1.35 / 5)}, 1e-6) {
			t.Errorf("%s: got %v", name, got)
		}
	}
	result := solve(t, "auto", parse(t, "equations = ['(x1 + x2)*t + x3 == y[t] for t in 1..4']\nstart = [1, 2, 0]"+data))
	if !math.IsInf(result.Sensitivity[0].StandardError, 1) || math.IsInf(result.Sensitivity[2].StandardError, 1) {
		t.Errorf("only the sum of x1 and x2 is determined, but got %+v", result.Sensitivity)
	}
}

func TestPiecesTakeAFractionOfTheEvaluations(t *testing.T) {
	for objective, share := range map[string]float64{"a^2 + b^2": 0.55, "abs(a) + abs(b)": 0.33, "max(abs(a), abs(b))": 0.33} {
		p := valleyResiduals(t, objective, unchanged)
		seen := solve(t, "auto", p, machines.Target(1e-6))
		blind := solve(t, "auto", p.WithBlackBox(problem.BlackBox{Evaluate: p.BlackBox.Evaluate}), machines.Target(1e-6))
		if seen.Status != states.Target || float64(seen.Evaluations) > share*float64(blind.Evaluations) {
			t.Errorf("%s: %s after %d evaluations, and %d as a black box", objective, seen.Status, seen.Evaluations, blind.Evaluations)
		}
	}
}

func TestGoCallersCanStateThousandsOfPieces(t *testing.T) {
	const count = 3000
	p, err := (&problem.Problem{Start: []float64{1, 1}}).WithPieces(problem.Pieces{
		Count: count, Objective: "sum(r[i]^2 for i in 1..len(r))",
		Evaluate: func(x, r []float64) error {
			for k := range r {
				at := float64(k) / count
				r[k] = x[0]*math.Exp(x[1]*at) - 2*math.Exp(-3*at)
			}
			return nil
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	if result := solve(t, "auto", p, machines.Target(1e-12), machines.MaxEvaluations(60)); !near(result.X, []float64{2, -3}, 1e-6) {
		t.Errorf("got %v after %d evaluations", result.X, result.Evaluations)
	}
}
