package model

import (
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

func TestLevelsTellAKinkFromASmoothFunction(t *testing.T) {
	// At a resolution ρ, a quadratic misses |x|^p by ρ^p and sees the curvature ρ^(p-2), or that of a smooth rest.
	for power, rough := range map[float64]bool{1: true, 3: false} {
		var l levels
		for resolution := 1.0; resolution > 0.01; resolution /= 4 {
			for range 6 {
				l.present.noteError(math.Pow(resolution, power))
			}
			l.close(resolution, []surrogate.Quadratic{{Hessian: linear.Matrix{{1 + math.Pow(resolution, power-2)}}}})
		}
		if l.errorsPersist(1e-12) != rough || l.curvatureGrows(nil, 1) != rough {
			t.Errorf("power %v: errors persist: %v; curvature grows: %v", power, l.errorsPersist(1e-12), l.curvatureGrows(nil, 1))
		}
	}
}

func TestSentinelIsALargeRoundValueThatRepeats(t *testing.T) {
	for value, want := range map[float64]bool{1e20: true, 9999: true, 1e6: true, 123456: false, 100: false} {
		var s sentinel
		first := &problem.Point{F: value}
		second := &problem.Point{F: value}
		s.detect(first, 1)
		s.detect(second, 1)
		if first.Failed() || second.Failed() != want {
			t.Errorf("%v fails the first time: %v, and the second: %v", value, first.Failed(), second.Failed())
		}
	}
}

func TestSaturationNeedsTheSameViolationAtTwoUnrelatedPoints(t *testing.T) {
	task := tasktest.New(t, problem.Typed{Minimize: "x + y", Start: "0,0", SubjectTo: []string{"min(x - 1, 0.5) <= 0"}})
	from := merit.Open(task, 0.5)
	s := newSaturation(task, from.Merit, from.Start)
	for _, c := range []struct {
		x, y  float64
		fails bool
	}{{2, 0, false}, {2, 1, false}, {3, 1, true}, {1.2, 0, false}} {
		p := &problem.Point{X: []float64{c.x, c.y}}
		task.Evaluate(p)
		s.detect(p)
		if p.Failed() != c.fails {
			t.Errorf("%v counts as failed: %v", p.X, p.Failed())
		}
	}
}

func TestALineOfTheSurveyClosesInOnTheEdge(t *testing.T) {
	for _, edge := range []float64{-37, -0.001, 0.001, 5} {
		l := line{good: math.Inf(-1), bad: math.Inf(1), next: 0.01}
		for range 25 {
			l.note(l.next > edge)
		}
		tasktest.Near(t, "bracket", 1e-3, []float64{l.good, l.bad}, edge, edge)
	}
}

func TestInfluenceIgnoresACliffOnOneSide(t *testing.T) {
	var e effects
	e.reset(1, 3)
	for i, sides := range [][2]float64{{1e-5, 1e-5}, {1e9, 0.5}, {1e7, 1e7}} {
		for _, rise := range sides {
			e.note(i, &problem.Point{F: 1}, &problem.Point{F: 1 + rise})
		}
	}
	tasktest.Near(t, "influence", 1e-9, e.influence(1), 1e-5, 1, 1e7)
}
