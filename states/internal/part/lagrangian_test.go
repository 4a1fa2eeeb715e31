package part

import (
	"testing"

	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

func TestLagrangianIsSmoothWhereAnInequalityBecomesInactive(t *testing.T) {
	l := Lagrangian{Multipliers: []float64{2}, Penalty: []float64{4}, inequalities: 1}
	for c, want := range map[float64][]float64{1: {4, 6}, -0.25: {-0.375, 1}, -0.5: {-0.5, 0}, -3: {-0.5, 0}} {
		tasktest.Near(t, "the value and its derivative", 1e-12, []float64{l.Value(0, []float64{c}), l.MultiplierEstimate(0, c)}, want...)
	}
}
