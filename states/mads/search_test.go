package mads

import (
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

func TestPollDirectionsAreTheRowsOfAHouseholderMatrix(t *testing.T) {
	f := frame{size: 1e-6, lengths: []float64{1, 10}, v: []float64{0.6, 0.8}}
	x := make([]float64, 2)
	for direction, want := range [][]float64{{0.28, -9.6}, {-0.28, 9.6}, {-0.96, -2.8}, {0.96, 2.8}} {
		f.pollPoint(x, []float64{0, 0}, direction)
		tasktest.Near(t, "the poll point", 1e-6, x, want...)
	}
	f.size = 1
	f.pollPoint(x, []float64{0, 0}, 0)
	tasktest.Near(t, "the point on the coarsest mesh", 1e-12, x, 18.0/64, -610.0/64)
}

func TestModelSolvesAQuadraticProgram(t *testing.T) {
	task := tasktest.New(t, problem.Typed{Minimize: "(x - 2)^2 + (y - 3)^2", SubjectTo: []string{"x + y <= 3"}, Start: "1,1"})
	s := Continue(merit.Open(task, 0.5))
	s.Frame()
	for direction := range 4 {
		s.model.add(direction, s.evaluateAlong(s.centre.X, []int{direction})[0])
	}
	tasktest.Near(t, "the minimiser", 0.02, s.model.minimiser(s.candidate), 1, 2) // the mesh bends the directions a little
	outside := &problem.Point{X: []float64{2, 3}}
	task.Evaluate(outside)
	tasktest.Near(t, "the projection", 0.02, s.model.projection(s.candidate, outside), 1, 2)
}

func TestBarrierKeepsUndominatedPointsAndOnlyFalls(t *testing.T) {
	point := func(f, h float64) *problem.Point {
		return &problem.Point{F: f, Violation: h, Constraints: []float64{h}}
	}
	b := barrier{task: &states.Task{Inequalities: 1}, hMax: math.Inf(1)}
	feasible := point(10, 0)
	b.offer(point(1, 4), feasible)
	b.begin()
	for _, p := range []*problem.Point{point(0, 5), point(2, 4), point(11, 1), point(3, 2)} { // only the last is kept
		if b.offer(p, feasible) {
			t.Errorf("%v does not dominate the incumbent", p)
		}
	}
	if len(b.kept) != 2 || !b.tighten() || b.incumbent().F != 3 || !b.offer(point(2, 1), feasible) {
		t.Errorf("it keeps %v", b.kept)
	}
}
