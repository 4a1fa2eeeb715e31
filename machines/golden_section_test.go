package machines

import (
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/line"
)

func TestGoldenSectionCuts(t *testing.T) {
	evaluations := 0
	golden := line.NewGolden(func(t float64) float64 {
		evaluations++
		return (t - 2) * (t - 2)
	}, 0, 5, 1e-6)
	if err := engine.Start(goldenSectionChart.With(golden)).Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	vars := golden.Vars()
	cuts := vars.Get("cuts").Number
	u := vars.Get("u").Number
	v := vars.Get("v").Number
	if cuts != 33 || evaluations != 35 || math.Abs(u-2) > 1e-6 || math.Abs(v-2) > 1e-6 {
		t.Errorf("%v cuts and %d evaluations left the probes at %v and %v", cuts, evaluations, u, v)
	}
}
