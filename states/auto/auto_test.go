package auto

import (
	"math"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

func at(f float64, x ...float64) *problem.Point { return &problem.Point{X: x, F: f} }

func TestEnumerationListsEachUntriedPointOnce(t *testing.T) {
	e := newEnumeration(tasktest.New(t, problem.Typed{Minimize: "x + y", Lower: "0,1", Upper: "1,2", Step: "1,0.5"}))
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
	h := merit.Open(tasktest.New(t, problem.Typed{Minimize: "log(x/3e-6)^2 + (y - 1)^2", Start: "1e-6,1e-6"}), firstRadius)
	probeSmallScales(h.Task, h.Start, h.Scales)
	if h.Scales[0] > 1e-5 || h.Scales[1] != 1e-2 {
		t.Errorf("the scales are %v", h.Scales)
	}
}

func TestSubspaceKeepsTheOtherVariables(t *testing.T) {
	h := merit.Open(tasktest.New(t, problem.Typed{Minimize: "x + 10*y + 100*z", Start: "1,2,3"}), firstRadius)
	s := newSubspace(h.Start, func(i int) bool { return i != 1 })
	inside := s.restrict(h)
	p := at(0, 4, 5)
	inside.Task.Evaluate(p)
	if whole := s.expand(p); !slices.Equal(inside.Scales, []float64{1, 3}) || !slices.Equal(whole.X, []float64{4, 2, 5}) || whole.F != 524 {
		t.Errorf("scales %v, point %v", inside.Scales, whole)
	}
}

func TestTheFastestMethodGoesNextUnlessOneIsStarved(t *testing.T) {
	a := accounts{{spent: 900, rate: 2}, {spent: 100, rate: 9, idle: true}, {rate: 9, barred: true}, {spent: 10, rate: 1}}
	if greedy, fair := a.next(100, false), a.next(100, true); greedy != 0 || fair != 3 {
		t.Errorf("the next is %d, and with exploration %d", greedy, fair)
	}
	a.wakeOthers(0)
	if next := a.next(100, false); next != 1 {
		t.Errorf("after a gain the next is %d", next)
	}
}

func TestProbedScalesHaveEqualEffects(t *testing.T) {
	h := merit.Open(tasktest.New(t, problem.Typed{Minimize: "(x - 1)^2 + (y - 1)^2 + 1e8*(z - 1)^2", Start: "3,3,1"}), firstRadius)
	near := at(0, 1.1, 1.1, 1)
	h.Task.Evaluate(near)
	probe := newScaleProbe(h.Task, h.Merit, near, h.Scales)
	for more := true; more; {
		more = probe.step()
	}
	if scales := probe.scales(); scales[0] != scales[1] || math.Abs(math.Log10(scales[0]/scales[2])-4) > 1 {
		t.Errorf("the scales are %v", scales)
	}
}

func TestEachMinimumIsKeptOnceAtItsBestValue(t *testing.T) {
	from := merit.Open(tasktest.New(t, problem.Typed{Minimize: "x", Start: "1"}), firstRadius)
	var h history
	for _, p := range []*problem.Point{at(2, 1), at(5, 3), at(1, 1.001), at(4, 1)} {
		h.noteMinimum(p, from.Merit, from.Scales)
	}
	if len(h.minima) != 2 || h.minima[0].F != 1 {
		t.Errorf("the minima are %v", h.minima)
	}
}
