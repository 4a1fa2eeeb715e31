package trust

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

func TestSubproblemFindsKnownSteps(t *testing.T) {
	// The objective is |d - (3, 4)|²/2, and the constraint is value + d₁ + d₂.
	objective := surrogate.Quadratic{Gradient: []float64{-3, -4}, Hessian: linear.Identity(2)}
	for _, c := range []struct {
		name                      string
		radius, value, upper, gap float64
		equality                  bool
		want                      []float64
		multiplier, tolerance     float64
	}{
		{name: "Newton's step", radius: 10, value: -100, upper: 9, want: []float64{3, 4}, tolerance: 1e-4},
		{name: "the radius", radius: 1, value: -100, upper: 9, want: []float64{0.6, 0.8}, tolerance: 0.05},
		{name: "an inequality", radius: 10, value: -1, upper: 9, want: []float64{0, 1}, multiplier: 3, tolerance: 1e-4},
		{name: "an equality", radius: 10, value: -9, upper: 9, equality: true, want: []float64{4, 5}, multiplier: -1, tolerance: 1e-4},
		{name: "a bound", radius: 10, value: -100, upper: 2, want: []float64{2, 4}, tolerance: 1e-4},
		{name: "a grid", radius: 10, value: -100, upper: 9, gap: 2.5, want: []float64{2.5, 4}, tolerance: 1e-4},
	} {
		task := &states.Task{Space: problem.Space{
			Start: []float64{0, 0}, Lower: []float64{math.Inf(-1), math.Inf(-1)}, Upper: []float64{c.upper, math.Inf(1)}, Step: []float64{c.gap, 0},
		}}
		local := &surrogate.Local{
			Frame: merit.NewFrame([]float64{1, 1}), Centre: &problem.Point{X: task.Start, Constraints: []float64{c.value}},
			Models: []surrogate.Quadratic{objective, {Gradient: []float64{1, 1}}},
		}
		if !c.equality {
			local.Inequalities = 1
		}
		p := NewSubproblem(task, local)
		p.Solve(c.radius, []float64{0})
		if !floats.EqualApprox(p.Step, c.want, c.tolerance) || math.Abs(p.Multipliers[0]-c.multiplier) > 1e-4 {
			t.Errorf("%s: the step is %v, with the multiplier %v", c.name, p.Step, p.Multipliers[0])
		}
	}
}

func TestRadiusFollowsTheRatio(t *testing.T) {
	for _, c := range []struct {
		ratio, length float64
		want          Region
	}{
		{1, 1, Region{6, 0.06}},
		{0.8, 1, Region{2.5, 0.05}},
		{0.5, 0.8, Region{0.8, 0.05}},
		{-1, 1, Region{0.5, 0.05}},
		{math.NaN(), 0.01, Region{0.1, 0.05}},
	} {
		r := Region{1, 0.05}
		raised := r.Resize(c.ratio, c.length)
		if r != c.want || raised != (c.want.Resolution > 0.05) {
			t.Errorf("a ratio of %v gives %v, want %v", c.ratio, r, c.want)
		}
	}
}
