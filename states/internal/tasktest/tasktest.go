// Package tasktest makes tasks for the tests of the actions.
package tasktest

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// New returns the task of a typed problem, with one job and the seed 1.
func New(t testing.TB, typed problem.Typed) *states.Task {
	t.Helper()
	p, err := typed.Problem()
	if err != nil {
		t.Fatal(err)
	}
	gate, err := problem.NewGate(p, problem.Rules{})
	if err != nil {
		t.Fatal(err)
	}
	return states.NewTask(gate, 1)
}

// Near fails the test unless each number is within the tolerance, absolute or relative, of the one that is wanted.
func Near(t testing.TB, what string, tolerance float64, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}
