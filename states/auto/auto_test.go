package auto

import (
	"math"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

func taskOf(t *testing.T, typed problem.Typed) *states.Task {
	t.Helper()
	p, err := typed.Problem()
	if err != nil {
		t.Fatal(err)
	}
	gate, err := problem.NewGate(p, problem.Rules{Tolerance: 1e-6})
	if err != nil {
		t.Fatal(err)
	}
	return states.NewTask(gate, 1)
}

func at(f float64, x ...float64) *problem.Point { return &problem.Point{X: x, F: f} }

func TestEnumerationListsEachUntriedPointOnce(t *testing.T) {
	e := newEnumeration(taskOf(t, problem.Typed{Minimize: "x + y", Lower: "0,1", Upper: "1,2", Step: "1,0.5"}))
	e.note([]float64{0, 1.5})
	e.note([]float64{1, 1})
	var left [][]float64
	for _, p := range e.take(10) {
		left = append(left, p.X)
	}
	if want := [][]float64{{0, 1}, {0, 2}, {1, 1.5}, {1, 2}}; !slices.EqualFunc(left, want, slices.Equal) || !e.complete() {
		t.Errorf("the points left are %v, not %v", left, want)
	}
}

func TestPoleDetectorTellsAPoleFromAKink(t *testing.T) {
	for name, c := range map[string]struct {
		f    func(float64) float64
		pole bool
	}{"log": {math.Log, true}, "abs": {math.Abs, false}, "root": {math.Sqrt, false}} {
		var d poleDetector
		best := at(c.f(1), 1)
		for x := 0.5; x > 1e-12; x /= 2 {
			d.see(at(c.f(x), x), best, []float64{1})
			best = at(c.f(x), x)
		}
		if d.leadsTo(best, 0) != c.pole {
			t.Errorf("%s: a pole is %v", name, !c.pole)
		}
	}
}

func TestSmallStartsAreToldFromZero(t *testing.T) {
	h := merit.Open(taskOf(t, problem.Typed{Minimize: "log(x/3e-6)^2 + (y - 1)^2", Start: "1e-6,1e-6"}), firstRadius)
	probeSmallScales(h.Task, h.Start, h.Scales)
	if h.Scales[0] > 1e-5 || h.Scales[1] != 1e-2 {
		t.Errorf("the scales are %v", h.Scales)
	}
}

func TestSubspaceKeepsTheOtherVariables(t *testing.T) {
	h := merit.Open(taskOf(t, problem.Typed{Minimize: "x + 10*y + 100*z", Start: "1,2,3"}), firstRadius)
	s := newSubspace(h.Start, func(i int) bool { return i != 1 })
	inside := s.restrict(h)
	p := at(0, 4, 5)
	inside.Task.Evaluate(p)
	if whole := s.expand(p); !slices.Equal(inside.Scales, []float64{1, 3}) || !slices.Equal(whole.X, []float64{4, 2, 5}) || whole.F != 524 {
		t.Errorf("scales %v, point %v", inside.Scales, whole)
	}
}
