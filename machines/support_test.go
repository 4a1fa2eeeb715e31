package machines_test

import (
	"math"
	"os"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// long says whether to run the statistical tests at full size.
var long = os.Getenv("FSMRUN_LONG") == "1"

// goProblem is the problem of minimising f from a start.
func goProblem(f func(x []float64) float64, start ...float64) *problem.Problem {
	return &problem.Problem{Objective: infallible(f), Start: start}
}

func infallible(f func(x []float64) float64) problem.Func {
	return func(x []float64) (float64, error) { return f(x), nil }
}

func rosenbrock(x []float64) (f float64) {
	for i := range len(x) - 1 {
		valley := x[i+1] - x[i]*x[i]
		slope := 1 - x[i]
		f += 100*valley*valley + slope*slope
	}
	return f
}

func sphere(x []float64) (f float64) {
	for _, v := range x {
		f += v * v
	}
	return f
}

// solve runs the named machine, and fails the test on an error.
func solve(t testing.TB, machine string, p *problem.Problem, options ...machines.Option) machines.Result {
	t.Helper()
	result, err := machines.Solve(t.Context(), p, append([]machines.Option{machines.Use(machine)}, options...)...)
	if err != nil {
		t.Fatalf("%s on %s: %v", machine, p.Name, err)
	}
	return result
}

// logInto keeps each evaluation of a run.
func logInto(log *[]machines.Evaluation) machines.Option {
	return machines.OnEvaluation(func(e machines.Evaluation) error {
		e.X = slices.Clone(e.X)
		*log = append(*log, e)
		return nil
	})
}

// near reports whether two points agree to a tolerance in every coordinate.
func near(a, b []float64, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(a, b float64) bool { return math.Abs(a-b) <= tolerance })
}
