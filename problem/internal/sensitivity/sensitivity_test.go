package sensitivity

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestMultipliersMakeTheGradientsCancel(t *testing.T) {
	// ∇f = (-4, -5), and the constraints' gradients are (1, 2) and (1, 1).
	if got := Multipliers([][]float64{{1, 1, -4}, {2, 1, -5}}); !floats.EqualApprox(got, []float64{1, 3}, 1e-6) {
		t.Errorf("the multipliers are %v", got)
	}
}

func TestEffectsComeFromThePointsOrAreUnknown(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	sample := NewSample([]float64{0, 0, 0}, []float64{1, 1, 1}, 0, nil)
	for range 40 {
		x := 0.01 * random.NormFloat64()
		y := 0.01 * random.NormFloat64()
		sample.Add([]float64{x, y, 0}, 3*x+100*y*y, nil)
	}
	moves := []float64{0.01, 0.01, 0.01}
	if got := sample.Effects(moves, NewPairs(moves)); !floats.EqualApprox(got[:2], []float64{0.03, 0.01}, 1e-6) || !math.IsNaN(got[2]) {
		t.Errorf("the effects are %v", got)
	}
}
