package derivative_test

import (
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/derivative"
	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

func TestOneSidedDifferencesTurnAtBoundsAndReportFailures(t *testing.T) {
	task := tasktest.New(t, problem.Typed{Minimize: "x^2 + y^2 + sqrt(-z)", Start: "1,2,0", Upper: "2"})
	at := &problem.Point{X: slices.Clone(task.Start)}
	task.Evaluate(at)
	gradient := make([]float64, 3)
	missing := derivative.NewOneSided(task).Sample(at, derivative.AllVariables(task),
		func(i int) float64 { return derivative.Inward(task, i, at.X[i], 0.5) },
		func(i int, beside *problem.Point) { gradient[i] = derivative.Quotient(at, beside, 0, i) })
	tasktest.Near(t, "the quotients", 1e-12, gradient, 2.5, 3.5, 0)
	if !slices.Equal(missing, []int{2}) {
		t.Errorf("the variables %v are missing, want only 2", missing)
	}
}
