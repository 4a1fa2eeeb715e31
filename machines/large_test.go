package machines_test

import (
	"runtime"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// A simplex is n² numbers. The copies that each layer makes to evaluate it must not be.
func TestLargeSimplexIsNotCopiedWhole(t *testing.T) {
	const n, bytesOfSimplex = 2000, 8 * 2000 * 2000
	p, err := problem.Parse("large.toml", []byte(`n = 2000
minimize = "sum(x[i]^2 for i in 1..n)"
subject_to = "x[i] >= 1 for i in 1..n"`))
	if err != nil {
		t.Fatal(err)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	result, err := machines.Solve(t.Context(), p, machines.Use("penbar"), machines.MaxEvaluations(n/4))
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; err != nil || result.Evaluations != n/4 || allocated > 2*bytesOfSimplex {
		t.Errorf("%d evaluations allocated %d MB, with error %v", result.Evaluations, allocated>>20, err)
	}
}
