package machines_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

func TestStallEndsTheRunThatManyEvaluationsAfterTheLastGain(t *testing.T) {
	for _, machine := range []string{"auto", "nm", "cs", "pso"} {
		p := goProblem(func(x []float64) float64 { return max(1, sphere(x)) }, 3, 4)
		p.Lower = []float64{-5, -5}
		p.Upper = []float64{5, 5}
		var log []machines.Evaluation
		result := solve(t, machine, p, machines.Stall(5), logInto(&log))
		slices.Reverse(log)
		sinceGain := slices.IndexFunc(log, func(e machines.Evaluation) bool { return e.Best })
		if result.Status != states.Stalled || sinceGain != 5 {
			t.Errorf("%s: %s (%s), %d evaluations after the last gain", machine, result.Status, result.Message, sinceGain)
		}
	}
}

func TestStallDoesNotCallAProblemInfeasible(t *testing.T) {
	p := goProblem(sphere, 0, 0)
	p.Inequalities = []problem.Func{infallible(func(x []float64) float64 { return min(1, 100-x[0]) })}
	if result := solve(t, "auto", p, machines.Stall(3)); result.Status != states.Stalled || result.Feasible {
		t.Errorf("%s: %s", result.Status, result.Message)
	}
}

func TestDeliberateStopIsAnInterruption(t *testing.T) {
	calls := 0
	stopLate := func() error {
		calls++
		if calls == 10 {
			return fmt.Errorf("enough: %w", machines.ErrStop)
		}
		return nil
	}
	plain := goProblem(rosenbrock, -1.2, 1)
	stopping := goProblem(rosenbrock, -1.2, 1)
	stopping.Objective = func(x []float64) (float64, error) { return rosenbrock(x), problem.Abort(stopLate()) }
	for name, c := range map[string]struct {
		problem *problem.Problem
		option  machines.Option
	}{
		"transition": {plain, machines.OnTransition(func(engine.Record) error { return stopLate() })},
		"evaluation": {plain, machines.OnEvaluation(func(machines.Evaluation) error { return stopLate() })},
		"function":   {stopping, machines.Seed(1)},
	} {
		calls = 0
		result, err := machines.Solve(t.Context(), c.problem, machines.Use("nm"), c.option)
		if err != nil || result.Status != states.Interrupted || result.X == nil || calls != 10 {
			t.Errorf("%s: %s (%s) after %d calls, error %v", name, result.Status, result.Message, calls, err)
		}
	}
}
