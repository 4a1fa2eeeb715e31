package lbfgs

import (
	"testing"

	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/secant"
	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

func remembering(pairs ...pair) *memory {
	m := new(memory)
	for _, p := range pairs {
		m.remember(p.s, make([]float64, len(p.s)))
		m.update(p.y)
	}
	return m
}

func TestTwoLoopIsTheInverseBFGSUpdate(t *testing.T) {
	pairs := []pair{{[]float64{1, 0, 2}, []float64{2, 1, 1}}, {[]float64{0, 1, -1}, []float64{1, 3, -1}}}
	h := linear.Zeros(3, 3)
	h.AddDiagonal(4.0 / 11) // sᵀy/yᵀy of the newest
	for _, p := range pairs {
		dense := secant.NewPair(3, 3)
		copy(dense.S, p.s)
		copy(dense.Y, p.y)
		dense.InverseBFGS(h)
	}
	q := make([]float64, 3)
	remembering(pairs...).twoLoop(q, []float64{-1, -2, -3}, mask{1, 1, 1}, 1)
	tasktest.Near(t, "the direction", 1e-12, q, h.Apply(make([]float64, 3), []float64{1, 2, 3})...)
}

func TestTwoLoopWithoutCurvatureIsSteepestDescentInTheFreeVariables(t *testing.T) {
	q := make([]float64, 3)
	remembering(pair{[]float64{1, 0, 0}, []float64{-1, 0, 0}}).twoLoop(q, []float64{3, 4, 7}, mask{1, 1, 0}, 10)
	tasktest.Near(t, "the direction", 1e-12, q, -6, -8, 0)
}
