package machines_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// alloys has a best label that is the worst at the start, and whose own minimum is far from the others'.
func alloys(order ...string) *problem.Problem {
	floors := map[string]float64{"steel": 1, "brass": 1.2, "titanium": 0.9, "zinc": 1.5}
	places := map[string]float64{"steel": 1, "brass": 0.5, "titanium": -3, "zinc": 1.5}
	p := goProblem(func(x []float64) float64 {
		label := order[int(x[0])-1]
		return floors[label] + square(x[1]-places[label]) + square(math.Log10(x[2])+3+x[1]/2)
	}, 1, 1, 1)
	p.Names = []string{"metal", "depth", "rate"}
	p.Domains = []problem.Domain{{Choices: order}, {}, {Log: true}}
	return p
}

const onlyChoices = `minimize = "pair[a][b]"
[variables]
a = { choices = ["p", "q", "r"] }
b = { choices = ["s", "t", "u"] }
[data]
pair = [[5, 4, 6], [7, 6, 8], [9, 7, 1]]`

var _ = tour("choices", func(t *testing.T, watch machines.Option) {
	solve(t, "auto", alloys("steel", "brass", "titanium", "zinc"), watch)
	solve(t, "auto", parse(t, onlyChoices), watch)
})

func TestTheOrderOfLabelsDoesNotMatter(t *testing.T) {
	labels := []string{"steel", "brass", "titanium", "zinc"}
	for range labels {
		labels = append(labels[1:], labels[0])
		result := solve(t, "auto", alloys(labels...))
		label, _ := result.Label(0, result.X[0])
		if result.Status != states.Converged || label != "titanium" || math.Abs(result.F-0.9) > 1e-8 || !strings.Contains(asJSON(result), `"metal":"titanium"`) {
			t.Errorf("%v: %s with %s, f = %v", labels, result.Status, label, result.F)
		}
	}
}

func TestACombinationThatNoSingleChangeLeadsToIsFound(t *testing.T) {
	if result := solve(t, "auto", parse(t, onlyChoices)); result.Status != states.Converged || result.F != 1 {
		t.Errorf("%s with f = %v", result.Status, result.F)
	}
}

func TestChoicesKeepToCheapConstraints(t *testing.T) {
	const file = `minimize = "cost"
subject_to = ["depth >= least[metal]", "depth <= 3"]
[variables]
metal = { choices = ["a", "b", "c"] }
depth = 0
[data]
least = [4, 2, 1]`
	p := withProgram(t, file, "'cost'", func(x, y []float64) error {
		if x[1] < []float64{4, 2, 1}[int(x[0])-1]-1e-6 || x[1] > 3+1e-6 {
			t.Errorf("%v breaks a constraint", x)
		}
		y[0] = x[1] * x[0] * x[0]
		return nil
	})
	if result := solve(t, "auto", p); result.Status != states.Converged || !near(result.X, []float64{2, 2}, 1e-5) {
		t.Errorf("%s at %v", result.Status, result.X)
	}
}

func TestAFrontTakesEachLabelWhereItIsBest(t *testing.T) {
	result := solve(t, "auto", parse(t, `minimize = ["first[c] + x^2 + y^2", "second[c] + (x - 1)^2 + (y - c/10)^2"]
[variables]
c = { choices = ["middling", "light", "poor", "strong"] }
x = 2
y = 2
[data]
first = [1.5, 0, 3, 2]
second = [2.5, 2, 3, 0]`), machines.MaxEvaluations(400))
	var places []float64
	for _, point := range result.Front {
		places = append(places, point.X[0])
	}
	places = slices.Compact(places)
	if !slices.Equal(places, []float64{2, 4}) {
		t.Errorf("the front has the labels %v", places)
	}
}

func TestALogScaleServesEveryMachineAsLogarithmsByHandWould(t *testing.T) {
	const file = `minimize = "(log10(a) + 5.5)^2 + (log10(b) + 4)^2"
[variables]
a = { lower = 1e-8, upper = 1, scale = "log" }
b = { lower = 1e-8, upper = 1e4, scale = "log" }`
	for _, machine := range machines.All() {
		if machine.Traits().Handles&machines.Bounds == 0 || machine.Traits().Needs&^(machines.Box|machines.LinearConstraints) != 0 {
			continue
		}
		var log []machines.Evaluation
		result := solve(t, machine.Name(), parse(t, file), logInto(&log), machines.MaxEvaluations(3000))
		logs := parse(t, fmt.Sprintf(`minimize = "((a + log(1e-4))/log(10) + 5.5)^2 + ((b + log(0.01))/log(10) + 4)^2"
[variables]
a = { start = 0, lower = -%v, upper = %[1]v }
b = { start = 0, lower = -%[2]v, upper = %[2]v }`, math.Log(1e4), math.Log(1e6)))
		byHand := solve(t, machine.Name(), logs, machines.MaxEvaluations(3000))
		if result.F > 1.01*byHand.F+1e-6 || result.X[0] < 1e-8 || machine.Name() == "auto" && !slices.Equal(log[0].X, []float64{1e-4, 0.01}) {
			t.Errorf("%s: f = %v at %v, from %v", machine.Name(), result.F, result.X, log[0].X)
		}
	}
}

func TestOnlyListedValuesAreEvaluated(t *testing.T) {
	values := []float64{12, 4, 6.5, 100, 8, 0.1}
	for _, machine := range []string{"auto", "mads", "cs"} {
		p := goProblem(func(x []float64) float64 { return square(x[0]-7) + square(x[1]-x[0]/10) }, 100, 10)
		p.Domains = []problem.Domain{{Values: values}, {}}
		var log []machines.Evaluation
		result := solve(t, machine, p, logInto(&log))
		if slices.ContainsFunc(log, func(e machines.Evaluation) bool { return !slices.Contains(values, e.X[0]) }) || machine == "auto" && result.X[0] != 6.5 {
			t.Errorf("%s ends at %v, or left the list", machine, result.X)
		}
	}
}

func TestMachinesThatWouldOrderLabelsRefuseThem(t *testing.T) {
	_, err := machines.Solve(t.Context(), alloys("steel", "zinc"), machines.Use("mads"))
	if err == nil || !strings.Contains(err.Error(), "choices; these machines take it: auto, choices") {
		t.Errorf("got %v", err)
	}
}
