package states_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

func TestKnownPointsComeThroughViews(t *testing.T) {
	task := newTask(t)
	task.Values([][]float64{{1, 1}, {4, 2}, {2, 1}, {1, 1}}, make([]float64, 4))
	seen := 0
	view := task.Over([]float64{0, 1}, func(i int) bool { return i == 0 }).
		Watching(func(*problem.Point) { seen++ }).
		Minimizing(func(p *problem.Point) float64 { return 2 * p.F })
	list := func(mark int) (text string) {
		for p := range view.Known(mark) {
			text += fmt.Sprint(p.X, p.F)
		}
		return text
	}
	expect(t, list(0), "[1] -242[2] -442")
	mark := view.Mark()
	view.Value([]float64{3})
	expect(t, list(mark), "[3] -642")
	expect(t, seen, "1")
}

func TestScoreIsFree(t *testing.T) {
	box := problem.BlackBox{}.WithSplit(problem.Split{
		Outputs: []string{"mass"},
		Measure: func(context.Context, []float64, []float64) error { panic("measured") },
		Formula: func(x, raw, y []float64) { y[0] = x[0]*raw[0] + x[1] },
	})
	gate, err := problem.NewGate(&problem.Problem{BlackBox: &box, Lower: []float64{3, 0}, Upper: []float64{3, 9}}, problem.Rules{})
	if err != nil {
		t.Fatal(err)
	}
	task := states.NewTask(gate, 1)
	p := &problem.Point{X: []float64{2}}
	task.Score(p, []float64{10})
	expect(t, fmt.Sprint(task.Outputs(), p.X, p.Raw, p.F, task.Requests()), "[mass] [2] [10] 32 0")
}
