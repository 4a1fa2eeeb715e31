package scale

import (
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/tasktest"
)

func TestUnitsAndDistances(t *testing.T) {
	task := tasktest.New(t, problem.Typed{Minimize: "a + b + c + d", Start: "0,0.001,2,2", Lower: "c=0,d=2", Upper: "c=100,d=2.5"})
	tasktest.Near(t, "the units", 1e-12, Initial(task), 1, 0.01, 10, 0.5)
	tasktest.Near(t, "the sizes and the span", 1e-12, []float64{SizeInBox(task, 1, 0), SizeInBox(task, 3, 2), Span(task, 2, 2)}, 0.001, 0.5, 100)
	distances := []float64{MaxDistance([]float64{1, 13}, []float64{0, 10}, []float64{4, 1}), RelativeDistance([]float64{3, 4}, []float64{3, 3})}
	tasktest.Near(t, "the distances", 1e-12, distances, 0.3, 0.2)
}
