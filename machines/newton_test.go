package machines_test

import (
	"math"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

var rosenbrockFormula = minimising("100*(x2-x1^2)^2 + (1-x1)^2", "-1.2,1")

func TestNewtonMethodsOnRosenbrock(t *testing.T) {
	for _, c := range []struct {
		machine, set string
		least, most  int
	}{
		{"newton", "variant=plain", 7, 7}, {"newton", "", 22, 22},
		{"quasi-newton", "update=bfgs", 34, 34}, {"quasi-newton", "update=sr1", 41, 41},
		{"quasi-newton", "update=dfp", 47, 49}, {"quasi-newton", "update=psb", 43, 49},
	} {
		run := trial{Typed: rosenbrockFormula, set: c.set, status: states.Converged, x: []float64{1, 1}}
		exact := run.run(t, c.machine)
		if exact.Iterations < c.least || exact.Iterations > c.most || !near(exact.X, run.x, 1e-6) {
			t.Errorf("%s %s: %d iterations to %v, want %d to %d", c.machine, c.set, exact.Iterations, exact.X, c.least, c.most)
		}
		run.change = hideDerivatives
		run.run(t, c.machine)
	}
}

func TestNewtonMethodsIgnoreDistantBounds(t *testing.T) {
	for _, machine := range []string{"newton", "quasi-newton"} {
		free := trial{Typed: rosenbrockFormula, status: states.Converged}.run(t, machine)
		boxed := trial{Typed: inBox(rosenbrockFormula, "-1e9,-1e9", "1e9,1e9"), status: states.Converged}.run(t, machine)
		if !slices.Equal(free.X, boxed.X) || free.Evaluations != boxed.Evaluations {
			t.Errorf("%s: %d evaluations without bounds, %d with", machine, free.Evaluations, boxed.Evaluations)
		}
	}
}

func TestNewtonMethodsEndOnTheRightFace(t *testing.T) {
	const n = 12
	p := goProblem(rosenbrock, slices.Repeat([]float64{0}, n)...)
	p.Lower = slices.Repeat([]float64{-0.5}, n)
	p.Upper = slices.Repeat([]float64{0.6, 2, 0.3}, n/3)
	want := solve(t, "newton-barrier", p)
	for _, c := range [][2]string{{"newton", ""}, {"quasi-newton", ""}, {"quasi-newton", "update=sr1"}, {"newton-penalty", ""}} {
		got := solve(t, c[0], p, setAll(c[1])...)
		if got.Status != states.Converged || math.Abs(got.F-want.F) > 1e-6 || got.Iterations > 100 {
			t.Errorf("%v: %s at %v after %d iterations, want %v", c, got.Status, got.F, got.Iterations, want.F)
		}
	}
}

// lostGradient has a gradient at its start only, and values only there and at 0.
var lostGradient = trial{
	Typed: minimising("if(x1 == 1, 0.5, if(x1 == 0, 0, sqrt(-1)))", "1"), status: states.Failed, message: "diverged",
	change: func(p *problem.Problem) {
		changeDerivatives(p, func(d *problem.Derivatives) {
			d.Gradient = func(_ int, x, gradient []float64) error {
				gradient[0] = 1 / x[0]
				return nil
			}
			d.Hessian = func(_ int, _, hessian []float64) error {
				hessian[0] = 1
				return nil
			}
		})
	},
}

var descentTrials = []trial{
	{Typed: rosenbrockFormula, status: states.Converged, x: []float64{1, 1}},
	{Typed: minimising("x1^4 - 2*x1^2", "0.1"), status: states.Converged, x: []float64{1}},
	{Typed: minimising("1e9 + cosh(x1-1) + x1^4", "3"), status: states.Converged},
	{Typed: minimising("-x1^2", "1"), status: states.Unbounded},
	{Typed: minimising("x1^2", "1"), change: reverseGradients, status: states.Stalled, x: []float64{1}},
	{Typed: minimising("(x1-2)^2 + if(x1 > 1, sqrt(-1), 0)", "0"), status: states.Stalled, x: []float64{1}},
	{Typed: minimising("-x1", "1e30"), status: states.Stalled},
	{Typed: minimising("1e200*x1", "1"), status: states.Failed, message: "diverged"},
	lostGradient,
}

var _ = tourOfTrials("newton", commonTrials, boundedTrials, descentTrials, []trial{
	{Typed: minimising("x1^4 - 2*x1^2", "0.1"), set: "variant=plain", status: states.Stalled, message: "stationary"},
	{Typed: minimising("x1", "1"), set: "variant=plain", status: states.Failed, message: "singular"},
})

var _ = tourOfTrials("quasi-newton", commonTrials, boundedTrials, descentTrials, []trial{
	{Typed: rosenbrockFormula, set: "update=sr1", status: states.Converged, x: []float64{1, 1}},
	{Typed: inBox(minimising("-x1", "0"), "0", "5"), set: "update=psb", status: states.Converged, x: []float64{5}},
})
