package lbfgs

import (
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

func searchAtStart(t *testing.T, typed problem.Typed) *Search {
	return Continue(merit.Open(tasktest.New(t, typed), 0.25))
}

func TestGradientOfTheLagrangianAtABound(t *testing.T) {
	s := searchAtStart(t, problem.Typed{Minimize: "x^2 + 3*y", SubjectTo: []string{"x + 2*y <= 0"}, Start: "1,1", Upper: "1"})
	squares := make([]float64, 2)
	s.gradient.measure(s.run, []float64{10}, squares)
	tasktest.Near(t, "the gradient", 1e-6, s.gradient.values, 12, 23)
	tasktest.Near(t, "the squared norms", 1e-6, squares, 13, 5)
}

func TestLineSearchOnAParabola(t *testing.T) {
	s := searchAtStart(t, problem.Typed{Minimize: "(x - 2)^2", Start: "1"})
	s.line.direction[0] = 1
	gradient := []float64{-2}
	if s.line.tryArmijo(1.95, gradient) || !s.line.tryArmijo(0.4, gradient) { // the condition holds below 1.9
		t.Fatal("Armijo's test is wrong")
	}
	if !s.line.tryDouble() || s.line.tryDouble() {
		t.Fatal("0.8 should be lower than both 0.4 and 1.6")
	}
	s.line.interpolate()
	tasktest.Near(t, "the minimum", 1e-12, s.line.lowest.X, 2)
}

func TestOuterIterationsUpdateMultipliersAndPenalties(t *testing.T) {
	l := newAugLagrangian(&states.Task{Inequalities: 1, Equalities: 1})
	copy(l.Penalty, []float64{10, 10})
	l.update([]float64{0.2, -0.3}, 1e-6)
	tasktest.Near(t, "λ", 1e-12, l.Multipliers, 2, -3)
	l.update([]float64{-1, -0.01}, 1e-6) // the first residual is λ/ρ = 0.2 again, and the second has fallen
	tasktest.Near(t, "λ and ρ", 1e-12, append(l.Multipliers, l.Penalty...), 0, -3.1, 40, 10)
}
