package machines_test

import (
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

func TestGlobalSearchFindsTheLowestOfManyMinima(t *testing.T) {
	seeds := int64(2)
	if long {
		seeds = 10
	}
	for _, name := range []string{"PVP-continuous", "PVP-step", "PVS", "abreu-rastrigin", "abreu-schwefel-sine"} {
		p, err := problem.Lookup(name)
		if err != nil {
			t.Fatal(err)
		}
		for seed := range seeds {
			result := solve(t, "auto", p, machines.Set("search", "global"), machines.Seed(seed+1),
				machines.MaxEvaluations(20_000), machines.Target(p.Best.F+1e-4*max(1, math.Abs(p.Best.F))))
			if result.Status != states.Target {
				t.Errorf("%s, seed %d: %s at %v, want %v", name, seed+1, result.Status, result.F, p.Best.F)
			}
		}
	}
}

var _ = tour("auto", func(t *testing.T, watch machines.Option) {
	dips := func(x []float64) float64 { return -x[0]*math.Sin(math.Sqrt(math.Abs(x[0]))) + x[1]*x[1] }
	speck := func(x []float64) float64 { return math.Sqrt(1 - sphere(x)) } // hardly a sample has a value
	for _, f := range []func([]float64) float64{dips, speck} {
		p := boxed(goProblem(f, 0.1, 0.1), []float64{-500, -500}, []float64{500, 500}, nil)
		solve(t, "auto", p, watch, machines.Set("search", "global"), machines.MaxEvaluations(3000))
	}
})
