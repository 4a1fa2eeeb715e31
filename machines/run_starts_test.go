package machines_test

import (
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

func TestAlsoTryBeginsFromTheBestStart(t *testing.T) {
	twoValleys := &problem.Problem{
		Start: []float64{7, 1}, Lower: []float64{7, -200}, Upper: []float64{7, 200},
		Objective: func(x []float64) (float64, error) { return min(1+x[1]*x[1], (x[1]-100)*(x[1]-100)), nil },
	}
	starts := machines.AlsoTry([]float64{7, 50}, []float64{7, 100.5}, []float64{7, -3})
	result, err := machines.Solve(t.Context(), twoValleys, machines.Use("hj"), starts)
	if err != nil || math.Abs(result.X[1]-100) > 1e-2 {
		t.Errorf("got %v, %v", result.X, err)
	}
	result, err = machines.Solve(t.Context(), twoValleys, starts, machines.MaxEvaluations(3))
	if err != nil || result.Evaluations != 3 || result.X[1] != 100.5 || result.Status != "max_evaluations" {
		t.Errorf("with a small budget: %+v, %v", result, err)
	}
	if _, err := machines.Start(twoValleys, machines.AlsoTry([]float64{1})); err == nil {
		t.Error("a start of the wrong length was accepted")
	}
}
