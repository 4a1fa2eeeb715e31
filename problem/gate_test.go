package problem_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fsmrun/fsmrun/problem"
)

func identityProblem() *problem.Problem {
	return &problem.Problem{Start: []float64{0}, Objective: func(x []float64) (float64, error) { return x[0], nil }}
}

func openGate(t *testing.T, p *problem.Problem, rules problem.Rules) *problem.Gate {
	t.Helper()
	gate, err := problem.NewGate(p, rules)
	if err != nil {
		t.Fatal(err)
	}
	return gate
}

// valuesThrough evaluates one-variable points as a batch.
func valuesThrough(gate *problem.Gate, xs ...float64) (values []float64) {
	var points []*problem.Point
	for _, x := range xs {
		points = append(points, &problem.Point{X: []float64{x}})
	}
	gate.EvaluateAll(points)
	for _, p := range points {
		values = append(values, p.F)
	}
	return values
}

func TestBatchIsUsedInOrderWhateverFinishesFirst(t *testing.T) {
	p := identityProblem()
	var running, most atomic.Int64
	p.Objective = func(x []float64) (float64, error) {
		most.Store(max(most.Load(), running.Add(1)))
		defer running.Add(-1)
		time.Sleep(time.Duration(rand.IntN(2000)) * time.Microsecond)
		return x[0], nil
	}
	var logged []float64
	gate := openGate(t, p, problem.Rules{Jobs: 3, MaxEvaluations: 5, Cache: true, Log: func(p *problem.Point, _ bool, _ error) error {
		logged = append(logged, p.F)
		return nil
	}})
	got := valuesThrough(gate, 7, 3, 7, 5, 1, 9, 0)
	if want := []float64{7, 3, 7, 5, 1, 9, math.Inf(1)}; !slices.Equal(got, want) || !slices.Equal(logged, []float64{7, 3, 5, 1, 9}) {
		t.Errorf("values %v, logged %v", got, logged)
	}
	if counts := gate.Counts(); counts != (problem.Counts{Requests: 6, Evaluations: 5, Rounds: 2}) || most.Load() > 3 {
		t.Errorf("counts %+v, %d at once", counts, most.Load())
	}
	if !errors.Is(gate.Refusal(), problem.ErrBudget) || gate.Best().F != 1 {
		t.Errorf("refusal %v, best %v", gate.Refusal(), gate.Best())
	}
}

func TestTargetClosesTheGateAfterOneWave(t *testing.T) {
	for jobs, want := range map[int]int{1: 3, 2: 4} {
		gate := openGate(t, identityProblem(), problem.Rules{Jobs: jobs, Target: new(2.0)})
		valuesThrough(gate, 5, 4, 2, 3, 1, 0)
		if gate.Counts().Evaluations != want || !errors.Is(gate.Closed(), problem.ErrTarget) {
			t.Errorf("%d jobs: %+v, %v", jobs, gate.Counts(), gate.Closed())
		}
	}
}

func TestEvaluationCutOffIsNoFailure(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p := identityProblem()
	p.Objective = func([]float64) (float64, error) {
		cancel()
		return 0, errors.New("killed")
	}
	gate := openGate(t, p, problem.Rules{})
	gate.Bind(ctx)
	valuesThrough(gate, 1)
	if gate.Counts().Evaluations+gate.Counts().Failures != 0 || !errors.Is(gate.Refusal(), context.Canceled) {
		t.Errorf("%+v, %v", gate.Counts(), gate.Refusal())
	}
}

func TestAbortInABatchKeepsItsCause(t *testing.T) {
	full := errors.New("disk full")
	p := &problem.Problem{Start: []float64{0}, BlackBox: &problem.BlackBox{Evaluate: func(ctx context.Context, x, _ []float64) error {
		if x[0] == 2 {
			return problem.Abort(full)
		}
		<-ctx.Done()
		return ctx.Err()
	}}}
	gate := openGate(t, p, problem.Rules{Jobs: 2})
	valuesThrough(gate, 1, 2, 3)
	if !errors.Is(gate.Refusal(), full) || gate.Counts().Failures != 0 {
		t.Errorf("%+v, %v", gate.Counts(), gate.Refusal())
	}
}

func TestErrorFromTheLogCutsTheBatchShort(t *testing.T) {
	full := errors.New("disk full")
	p := &problem.Problem{Start: []float64{0}, BlackBox: &problem.BlackBox{Evaluate: func(ctx context.Context, x, y []float64) error {
		y[0] = x[0]
		if x[0] > 1 {
			<-ctx.Done()
		}
		return ctx.Err()
	}}}
	gate := openGate(t, p, problem.Rules{Jobs: 2, Log: func(*problem.Point, bool, error) error { return full }})
	valuesThrough(gate, 1, 2, 3, 4)
	if !errors.Is(gate.Refusal(), full) || gate.Counts().Evaluations != 1 {
		t.Errorf("%+v, %v", gate.Counts(), gate.Refusal())
	}
}

func TestSuccessLateInABatchIsNotHopeless(t *testing.T) {
	p := identityProblem()
	p.Objective = func(x []float64) (float64, error) { return math.Sqrt(x[0]), nil }
	gate := openGate(t, p, problem.Rules{Jobs: 2})
	valuesThrough(gate, append(slices.Repeat([]float64{-1}, 400), 4)...)
	if gate.Closed() != nil || gate.Best().F != 2 {
		t.Errorf("%+v, %v", gate.Best(), gate.Closed())
	}
}

func TestEachFunctionGetsTheSamePoint(t *testing.T) {
	p := identityProblem()
	p.Inequalities = []problem.Func{func(x []float64) (float64, error) {
		clear(x)
		return 0, problem.Abort(nil)
	}}
	if got := valuesThrough(openGate(t, p, problem.Rules{}), 7); got[0] != 7 {
		t.Errorf("got %v", got)
	}
}

func TestPointsThatCostNothingCannotGoOnForEver(t *testing.T) {
	gate := openGate(t, identityProblem(), problem.Rules{})
	for gate.Closed() == nil && gate.Counts().Requests < 1e6 {
		valuesThrough(gate, math.NaN(), math.Inf(1))
	}
	if !errors.Is(gate.Closed(), problem.ErrIdle) || gate.Counts().Evaluations != 0 {
		t.Errorf("%+v, %v", gate.Counts(), gate.Closed())
	}
}

func TestBestIsLowestFeasibleElseLeastViolating(t *testing.T) {
	p := identityProblem()
	p.Inequalities = []problem.Func{func(x []float64) (float64, error) { return 1 - x[0], nil }}
	gate := openGate(t, p, problem.Rules{Tolerance: 0.1})
	for _, step := range []struct{ x, best float64 }{{-3, -3}, {0, 0}, {-1, 0}, {5, 5}, {0.5, 5}, {2, 2}, {0.95, 0.95}, {1, 0.95}} {
		valuesThrough(gate, step.x)
		if gate.Best().F != step.best {
			t.Errorf("after %v the best is %v, want %v", step.x, gate.Best().F, step.best)
		}
	}
}

func TestSpacePlacesTheStart(t *testing.T) {
	inf := math.Inf(1)
	for _, test := range []struct {
		start              []float64
		lower, upper, step float64
		want               string
	}{
		{nil, 1, 5, 0, "[3] []"},
		{nil, 2, inf, 0, "[2] []"},
		{nil, -1e308, 1e308, 0, "[0] []"},
		{[]float64{4095.1}, -inf, inf, 0.1, "[4095.1] []"},
		{[]float64{0.30000000000000004}, 0, 0.3, 0.1, "[0.3] []"},
		{nil, 4095000.3, 4095000.3, 0.1, "[4.0950003e+06] []"},
		{nil, 1e308, inf, 0.1, "[1e+308] []"},
		{[]float64{9}, 0, 4.5, 1, "[4] [the start x1 = 9 is outside its bounds; moved to 4]"},
		{[]float64{2.6}, 0, 9, 1, "[3] [the start x1 = 2.6 is not a multiple of its step 1; moved to 3]"},
		{nil, 2, 1, 0, "x1: the lower bound 2 is above the upper bound 1"},
		{nil, 0.2, 0.8, 1, "x1: no multiple of the step 1 lies between the bounds 0.2 and 0.8"},
		{nil, math.NaN(), 1, 0, "x1: no number lies between the bounds NaN and 1"},
		{nil, 0, 1, -1, "x1: the step must be 0 or a positive number, not -1"},
		{[]float64{inf}, 0, 1, 0, "x1: the start must be a finite number, not +Inf"},
		{[]float64{1, 2}, 0, 1, 0, "lower has 1 values, but start has 2"},
	} {
		p := problem.Problem{Start: test.start, Lower: []float64{test.lower}, Upper: []float64{test.upper}, Step: []float64{test.step}}
		space, notes, err := p.Space()
		got := fmt.Sprint(space.Start, notes)
		if err != nil {
			got = err.Error()
		}
		if !strings.HasSuffix(got, test.want) {
			t.Errorf("%v: got %s", test, got)
		}
	}
}
