package machines_test

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// A simplex is n² numbers. The copies that each layer makes to evaluate it must not be.
func TestLargeSimplexIsNotCopiedWhole(t *testing.T) {
	const (
		n              = 2000
		bytesOfSimplex = 8 * 2000 * 2000
	)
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

func TestTooManyPointsAtOnceAreRefused(t *testing.T) {
	p, err := problem.Parse("large.toml", []byte("n = 4999\nminimize = 'x1'\nlower = 0\nupper = 1"))
	if err != nil {
		t.Fatal(err)
	}
	for want, options := range map[string][]machines.Option{
		"the number of jobs must be at most 2000 ": {machines.Jobs(2001)},
		"pso: particles must be at most 2000 ":     {machines.Use("pso"), machines.Set("particles", 2001)},
		"alcateia: wolves must be at most 2000 ":   {machines.Use("penbar"), machines.Set("inner", "alcateia"), machines.Set("inner.wolves", 2001)},
	} {
		if _, err := machines.Start(p, options...); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestLimitsPageHasEveryMachinesSizes(t *testing.T) {
	page, err := os.ReadFile("../docs/limits.md")
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(strings.ReplaceAll(string(page), ",", ""), "\n")
	for _, machine := range machines.All() {
		traits := machine.Traits()
		want := fmt.Sprintf("| %d variables |", traits.MaxVariables)
		if traits.MaxConstraints > 0 {
			want = fmt.Sprintf("| %d variables %d constraints |", traits.MaxVariables, traits.MaxConstraints)
		}
		states := func(row string) bool {
			return strings.Contains(row, "`"+machine.Name()+"`") && strings.Contains(row, want)
		}
		if traits.MaxVariables+traits.MaxConstraints > 0 && !slices.ContainsFunc(rows, states) {
			t.Errorf("docs/limits.md has no row for %s with %q", machine.Name(), want)
		}
	}
}
