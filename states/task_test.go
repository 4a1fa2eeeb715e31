package states_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// newTask maximises 100a + 10b + c with a <= 3, where b is fixed at 2 and c is an integer.
func newTask(t *testing.T) *states.Task {
	gate, err := problem.NewGate(&problem.Problem{
		Objective:    func(x []float64) (float64, error) { return 100*x[0] + 10*x[1] + x[2], nil },
		Inequalities: []problem.Func{func(x []float64) (float64, error) { return x[0] - 3, nil }},
		Maximize:     true, Lower: []float64{0, 2, 0}, Upper: []float64{9, 2, 9}, Step: []float64{0, 0, 1},
	}, problem.Rules{})
	if err != nil {
		t.Fatal(err)
	}
	return states.NewTask(gate, 1)
}

func expect[T any](t *testing.T, got T, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestTaskHidesFixedVariablesAndMinimises(t *testing.T) {
	task := newTask(t)
	x := []float64{12, 3.4}
	f := task.Value(x)
	expect(t, task.Names, "[x1 x3]")
	expect(t, f, "-923")
	expect(t, x, "[9 3.4]")
	expect(t, task.ShowIterate("last", x, f), `{"x":[9,2,3],"f":923}`)
	expect(t, task.ShowDirections("region", [][]float64{{1, 5}}), "[[1,0,5]]")
}

func TestViewsCompose(t *testing.T) {
	var seen []string
	watched := newTask(t).Watching(func(p *problem.Point) { seen = append(seen, fmt.Sprint(p.X)) })
	merit := watched.Minimizing(func(p *problem.Point) float64 {
		if p.Violation > 1 {
			return math.NaN()
		}
		return p.F + 1000*p.Violation
	})
	first := merit.Over([]float64{0, 7}, func(i int) bool { return i == 0 })
	values := make([]float64, 3)
	first.Values([][]float64{{1}, {4}, {5}}, values)
	expect(t, values, "[-127 573 +Inf]")
	expect(t, seen, "[[1 7] [4 7] [5 7]]")
	expect(t, first.ShowPoint("x", []float64{4}), "[4,2,7]")
	expect(t, first.Inequalities, "0")
	expect(t, first.ShowValue("fx", -127), "-127")
}
