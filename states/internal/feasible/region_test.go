package feasible

import (
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

func TestSeekFindsTheNearestPointAtNoEvaluation(t *testing.T) {
	task := tasktest.New(t, problem.Typed{Minimize: "x + y", Start: "1,1", SubjectTo: []string{"x + y <= 1"}})
	found, inside := NewRegion(task).Seek([]float64{1, 1})
	tasktest.Near(t, "point", 1e-4, found, 0.5, 0.5)
	if !inside || task.Requests() > 0 {
		t.Errorf("inside: %v, after %d evaluations", inside, task.Requests())
	}
}

func TestSeekSolvesADiophantineEquation(t *testing.T) {
	task := tasktest.New(t, problem.Typed{Minimize: "x + y", Start: "0,0", Lower: "0", Upper: "20", Step: "1", SubjectTo: []string{"17*x + 23*y == 297"}})
	found, inside := NewRegion(task).Seek(task.Start)
	if !inside || 17*found[0]+23*found[1] != 297 {
		t.Errorf("%v is inside: %v", found, inside)
	}
}

func TestMinimaxEqualsTheViolations(t *testing.T) {
	task := tasktest.New(t, problem.Typed{Minimize: "x + y", Start: "20,20", SubjectTo: []string{"x >= 9", "y >= 7", "2*x + 3*y <= 10"}})
	start := &problem.Point{X: task.Start}
	task.Evaluate(start)
	least := Violation(task, start)
	search := NewMinimax(task.Watching(func(p *problem.Point) { least = min(least, Violation(task, p)) }), start, []float64{20, 20})
	for steps := 0; search.Step(); steps++ {
		if steps > 100 {
			t.Fatal("it does not end")
		}
	}
	tasktest.Near(t, "least violation", 1e-6, []float64{least}, 29.0/6)
}
