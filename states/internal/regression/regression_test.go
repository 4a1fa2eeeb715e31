package regression

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

// fitOf samples 7 + x - 2y + 3x²/2 + xy + y², with the error that is given for each point.
func fitOf(points int, errorAt func(k int, random *rand.Rand) float64) Fit {
	random := rand.New(rand.NewPCG(1, 2))
	design := NewDesign(2)
	var values []float64
	for k := range points {
		x := random.NormFloat64()
		y := random.NormFloat64()
		design.Add([]float64{x, y}, 1)
		values = append(values, 7+x-2*y+1.5*x*x+x*y+y*y+errorAt(k, random))
	}
	return design.Regress(values)
}

func checkTerms(t *testing.T, fit Fit, tolerance float64) {
	t.Helper()
	tasktest.Near(t, "value and gradient", tolerance, append([]float64{fit.Value}, fit.Gradient...), 7, 1, -2)
	tasktest.Near(t, "Hessian", tolerance, append(fit.Hessian[0][:2:2], fit.Hessian[1]...), 3, 1, 1, 2)
}

func TestExactValuesGiveTheirQuadratic(t *testing.T) {
	checkTerms(t, fitOf(30, func(int, *rand.Rand) float64 { return 0 }), 1e-5)
}

func TestResidualIsTheNoise(t *testing.T) {
	fit := fitOf(2000, func(_ int, random *rand.Rand) float64 { return 0.5 * random.NormFloat64() })
	checkTerms(t, fit, 0.05)
	if math.Abs(fit.Residual-0.5) > 0.03 || math.Abs(fit.Value-7) > 3*fit.ValueError || fit.ValueError > 0.03 {
		t.Errorf("the residual is %v, and the value %v ± %v", fit.Residual, fit.Value, fit.ValueError)
	}
}

func TestWildValuesHardlyCount(t *testing.T) {
	checkTerms(t, fitOf(200, func(k int, random *rand.Rand) float64 {
		if k%10 == 0 {
			return 1e6
		}
		return 0.01 * random.NormFloat64()
	}), 0.02)
}

func TestSpreadOfRareEventsIsNotZero(t *testing.T) {
	tasktest.Near(t, "spread", 1e-12, []float64{Spread([]float64{0, 0, 0, 0, 0, 0, 0, 0, 3})}, 1)
}
