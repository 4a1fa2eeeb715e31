package bundle

import (
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

// withCuts returns a search at the start, in units of 1, that has made a cut at each of the points.
func withCuts(t *testing.T, typed problem.Typed, points ...[]float64) *Search {
	h := merit.Open(tasktest.New(t, typed), 1)
	h.Scales = slices.Repeat([]float64{1}, len(h.Scales))
	s := Continue(h)
	s.beginDescent()
	for _, x := range points {
		p := &problem.Point{X: x}
		h.Task.Evaluate(p)
		s.line.chooseOffLine(p)
		s.Cut()
		s.Learn()
	}
	return s
}

func TestSubproblemStepsOntoAKink(t *testing.T) {
	s := withCuts(t, problem.Typed{Minimize: "abs(x)", Start: "1"}, []float64{1}, []float64{-2})
	s.metric.reset(0.2)
	s.Propose()
	tasktest.Near(t, "the step and its predicted reduction", 1e-5, []float64{s.step.d[0], s.step.predicted}, -1, 1)
	// The aggregate subgradient is −B·d = 0.2.
	tasktest.Near(t, "the multipliers", 1e-5, []float64{s.bundle.cuts[0].multipliers[0], s.bundle.cuts[1].multipliers[0]}, 0.6, 0.4)
}

func TestSubproblemStopsAtAConstraint(t *testing.T) {
	s := withCuts(t, problem.Typed{Minimize: "3*x", SubjectTo: []string{"x >= 0"}, Start: "1"}, []float64{1})
	s.metric.reset(1)
	s.Propose()
	tasktest.Near(t, "the step and the multiplier", 1e-4, []float64{s.step.d[0], s.penalty.multipliers[0]}, -1, 2)
}

func TestCutsShareAHessianOnlyOnOneSmoothPiece(t *testing.T) {
	s := withCuts(t, problem.Typed{Minimize: "max(x^2, 1 - 3*x)", Start: "4"}, []float64{4}, []float64{0}, []float64{5})
	cuts := s.bundle.cuts
	if _, defect := s.metric.secant(cuts[1], cuts[2], nil); defect < maxDefect || cuts[1].hessian != nil {
		t.Errorf("the defect across the kink is only %v", defect)
	}
	value, gradient := cuts[0].predict(0, []float64{3})
	tasktest.Near(t, "the value and the gradient at 7", 1e-5, []float64{value, gradient[0]}, 49, 14)
}

func TestLeapFollowsTheTrail(t *testing.T) {
	path := trail{frame: merit.NewFrame([]float64{1, 1}), penalty: new(penalty), factor: 2}
	for i := range 3 {
		path.mark(&problem.Point{X: []float64{3 * float64(i), 4 * float64(i)}, F: -float64(i)})
	}
	if !path.creeps(0.1) || path.creeps(0.9) {
		t.Error("a gain of 1 in a stage is creeping only if a step predicts much less")
	}
	x := make([]float64, 2)
	length := path.leap(x)
	tasktest.Near(t, "the point, the length and the expected gain", 1e-12, append(x, length, path.expected), 12, 16, 10, 2)
}

func TestDifferencesShortenWithThePredictedReduction(t *testing.T) {
	steps := []float64{differenceStep(1, 1) * 1e8, differenceStep(1e-6, 3) * 1e10, differenceStep(1e-20, 1) * 1e11}
	tasktest.Near(t, "the steps over 1e-8, 1e-10 and 1e-11", 1e-12, steps, 1, 1, 1)
}
