package problem_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
)

func TestArchiveHasOneResultForEachPointAndRepeat(t *testing.T) {
	archive := problem.NewArchive(1, 1)
	archive.Add(problem.Measurement{X: []float64{1}, Failure: errors.New("crashed")})
	archive.Add(problem.Measurement{X: []float64{2}, Raw: []float64{20}})
	mark := archive.Mark()
	archive.Add(problem.Measurement{X: []float64{1}, Raw: []float64{10}})
	archive.Add(problem.Measurement{X: []float64{2}, Raw: []float64{21}, Call: problem.Call{Repeat: 1}})
	list := func(mark int) (text string) {
		for m := range archive.Since(mark) {
			text += fmt.Sprint(m.X, m.Raw, m.Failure)
		}
		return text
	}
	if got := list(0); got != "[1] [10] <nil>[2] [20] <nil>[2] [21] <nil>" {
		t.Errorf("the archive holds %s", got)
	}
	if got := list(mark); got != "[2] [21] <nil>" {
		t.Errorf("since the mark it has gained %s", got)
	}
	if _, found := archive.Find([]float64{1}, 1); found {
		t.Error("it found a repeat that was never made")
	}
}

// limited minimises x subject to a measured 10/x <= limit.
func limited(limit float64, calls *int) *problem.Problem {
	box := problem.BlackBox{Inequalities: 1, Costly: true}.WithSplit(problem.Split{
		Outputs: []string{"stress"},
		Measure: func(_ context.Context, x, raw []float64) error {
			*calls++
			raw[0] = 10 / x[0]
			return nil
		},
		Formula: func(x, raw, y []float64) {
			y[0] = x[0]
			y[1] = raw[0] - limit
		},
	})
	return &problem.Problem{Lower: []float64{0}, Upper: []float64{9}, BlackBox: &box}
}

func TestGateScoresEarlierMeasurementsByTodaysFormula(t *testing.T) {
	calls := 0
	first := openGate(t, limited(5, &calls), problem.Rules{})
	for _, x := range []float64{0, 1, 2, 4, 5, 8} {
		first.Evaluate(&problem.Point{X: []float64{x}})
	}
	tighter := limited(2, &calls)
	tighter.Upper[0] = 6
	second := openGate(t, tighter, problem.Rules{})
	second.Reuse(first.Archive(), 0)
	second.Evaluate(&problem.Point{X: []float64{4}})
	if best := second.Best(); best.F != 5 || !slices.Equal(best.Raw, []float64{2}) || calls != 6 || second.Counts().Evaluations != 0 {
		t.Errorf("the best point is %+v after %d calls", best, calls)
	}
	var violations []float64
	for p := range second.Known(0) {
		violations = append(violations, p.Violation)
	}
	if !slices.Equal(violations, []float64{math.Inf(1), 8, 3, 0.5, 0}) {
		t.Errorf("the known points have the violations %v", violations)
	}
}

func TestReplacingEvaluateHidesTheSplit(t *testing.T) {
	var calls int
	box := *limited(5, &calls).BlackBox
	if box.Split().Formula == nil {
		t.Fatal("a copy of the box has lost its formula")
	}
	box.Evaluate = limited(1, &calls).BlackBox.Evaluate
	gate := openGate(t, &problem.Problem{Start: []float64{2}, BlackBox: &box}, problem.Rules{})
	p := &problem.Point{X: []float64{2}}
	gate.Evaluate(p)
	if p.Violation != 4 || len(p.Raw) > 0 {
		t.Errorf("the gate went past the new function: %+v", p)
	}
}

func TestArchiveOfACheapFunctionIsABoundedSample(t *testing.T) {
	const evaluations = 100_000
	gate := openGate(t, identityProblem(), problem.Rules{})
	p := &problem.Point{X: []float64{0}}
	for i := range evaluations {
		p.X[0] = math.Abs(float64(i-1000) - 0.25)
		gate.Evaluate(p)
	}
	archive := gate.Archive()
	_, hasBest := archive.Find(gate.Best().X, 0)
	_, hasLast := archive.Find(p.X, 0)
	if archive.Len() > evaluations/10 || !hasBest || !hasLast {
		t.Errorf("the sample has %d points; the best: %v; the last: %v", archive.Len(), hasBest, hasLast)
	}
}
