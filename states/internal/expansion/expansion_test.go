package expansion

import (
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

// expand returns the expansion of a formula in x and y at (1, 2).
func expand(t *testing.T, formula string) *Expansion {
	t.Helper()
	task := tasktest.New(t, problem.Typed{Minimize: formula, Start: "x=1,y=2"})
	e := new(Expansion)
	task.Formula(task.Start, nil, &e.Tape)
	e.Analyse(0)
	e.Seed(linear.Matrix{{1, 0}, {0, 1}}, nil)
	return e
}

func TestAStepAcrossAKinkIsPredictedExactly(t *testing.T) {
	e := expand(t, "abs(x - 2) + max(y, 3*x)")
	change := make([]float64, 1)
	sides := e.Changes(change, []float64{3, 20})
	tasktest.Near(t, "change", 1e-12, change, (2+22)-(1+3))
	gradient := make([]float64, 2)
	e.Gradient(gradient, 0, sides)
	tasktest.Near(t, "gradient beyond both kinks", 1e-12, gradient, 1, 1)
}

func TestGaussNewtonLeavesOutTheResidualsCurvature(t *testing.T) {
	// The residual is r = xy - 5 = -3, so the Hessian is 2·∇r·∇rᵀ, and with Newton also 2r·∇²r.
	for order, want := range map[Order][]float64{GaussNewton: {8, 4, 4, 2}, Newton: {8, -2, -2, 2}} {
		e := expand(t, "(x*y - 5)^2")
		e.ClearWeights()
		e.AddWeights([]float64{1}, nil)
		hessian := linear.Zeros(2, 2)
		e.Hessian(hessian, order)
		tasktest.Near(t, "Hessian", 1e-12, slices.Concat(hessian...), want...)
	}
}

func TestFitsAreToldFromOtherFormulas(t *testing.T) {
	for formula, want := range map[string]bool{
		"(x - 1)^2 + 3*(x*y)^2": true, "sqrt((x - 3)^2 + y^2)": true, "(x - 1)^2 - y^2": false, "(x - 1)^2 + y": false,
	} {
		if got := expand(t, formula).IsFit(); got != want {
			t.Errorf("%s is a fit: %v", formula, got)
		}
	}
}

func TestAmplitudesAreLinearAndRatesAreNot(t *testing.T) {
	if got := expand(t, "(x*exp(y) - 1)^2 + (x*exp(2*y) - 3)^2").LinearVariables(); !slices.Equal(got, []bool{true, false}) {
		t.Errorf("the linear variables are %v", got)
	}
}
