package machines_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// design is a problem in six variables with a weight in its objective, and a limit on a curved constraint that binds.
func design(t *testing.T, weight, limit float64) *problem.Problem {
	t.Helper()
	p, err := minimize(
		fmt.Sprintf("sum(exp(-x[i]/i) for i in 1..n) + %v*sum((x[i] - x[i + 1])^2 for i in 1..n - 1)", weight),
		repeated("0.2", 6), fmt.Sprintf("sum(x[i]^2 + x[i]^4/9 for i in 1..n) <= %v", limit)).Problem()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// warmAndCold returns the evaluations that model needs for a changed design, with and without an earlier run's points.
func warmAndCold(t *testing.T, weight, limit float64, options ...machines.Option) (warm, cold int) {
	t.Helper()
	var log []machines.Evaluation
	solve(t, "model", design(t, 1, 10), logInto(&log))
	changed := design(t, weight, limit)
	earlier := problem.NewArchive(6, 2)
	for _, e := range log {
		y := make([]float64, 2)
		if err := changed.BlackBox.Evaluate(t.Context(), e.X, y); err != nil {
			t.Fatal(err)
		}
		earlier.Add(problem.Measurement{X: e.X, Raw: y})
	}
	f := solve(t, "model", changed).F
	target := machines.Target(f + 1e-6*math.Abs(f))
	result := solve(t, "model", changed, append(options, target, machines.From(earlier))...)
	if result.Status != states.Target {
		t.Errorf("the warm start ended as %s at %v, not at %v", result.Status, result.F, f)
	}
	return result.Evaluations, solve(t, "model", changed, target).Evaluations
}

var _ = tour("model", func(t *testing.T, watch machines.Option) { warmAndCold(t, 1, 9.6, watch) })

func TestModelGoesOnFromTheArchive(t *testing.T) {
	for _, c := range []struct{ weight, limit float64 }{{1, 9.6}, {1, 10.4}, {1.2, 10}} {
		if warm, cold := warmAndCold(t, c.weight, c.limit); 3*warm > cold {
			t.Errorf("%+v: %d evaluations from the archive, and %d without it", c, warm, cold)
		}
	}
}
