package problem_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
)

func TestSeveralObjectivesAreTheSameInEveryForm(t *testing.T) {
	fromFile, err := problem.Parse("", []byte("maximize = '3*x1'\nminimize = ['x1', 'x2']\nsubject_to = ['x2 >= 1']\nstart = [0, 0]"))
	if err != nil {
		t.Fatal(err)
	}
	rewritten, err := problem.Parse("", []byte(fromFile.File()))
	if err != nil {
		t.Fatal(err)
	}
	typed, err := problem.Typed{Minimize: "x1", AlsoMinimize: []string{"x2"}, Maximize: "3*x1", SubjectTo: []string{"x2 >= 1"}}.Problem()
	if err != nil {
		t.Fatal(err)
	}
	plane := func(a, b, c float64) problem.Func {
		return func(x []float64) (float64, error) { return a*x[0] + b*x[1] + c, nil }
	}
	inGo := &problem.Problem{
		Objectives:   []problem.Goal{{Func: plane(1, 0, 0)}, {Func: plane(0, 1, 0)}, {Func: plane(3, 0, 0), Maximize: true}},
		Inequalities: []problem.Func{plane(0, -1, 1)}, Start: []float64{0, 0},
	}
	for i, p := range []*problem.Problem{fromFile, rewritten, typed, inGo} {
		gate, err := problem.NewGate(p, problem.Rules{})
		if err != nil {
			t.Fatal(err)
		}
		for _, x := range [][]float64{{1, 3}, {2, 0}, {1, 2}, {4, 5}, {4, 6}} {
			gate.Evaluate(&problem.Point{X: x})
		}
		var got []float64
		for _, point := range gate.Front() {
			got = append(got, gate.UserValues(point.Objectives)...)
		}
		if want := []float64{1, 2, 3, 4, 5, 12}; !slices.Equal(got, want) {
			t.Errorf("form %d has the front %v, not %v", i, got, want)
		}
	}
}

func TestFaultsInSeveralObjectives(t *testing.T) {
	const two = "minimize = 'x1'\nmaximize = 'x1'\nn = 1\n"
	for text, want := range map[string]string{
		"minimize = ['x1', 'x1 +']\nn = 1":                              "p.toml:1:24:",
		"minimize = 'x1'\nmaximize = []\nn = 1":                         "maximize has",
		"minimize = [" + strings.Repeat("'x1', ", 9) + "]\nn = 1":       "9 objectives, and the limit is 8",
		two + "[best]\nideal = [0, 1]":                                  "needs ideal, nadir and hypervolume",
		two + "[best]\nideal = [0]\nnadir = [1, 0]\nhypervolume = 1":    "each of the 2 objectives",
		two + "[best]\nideal = [0, 0]\nnadir = [1, 1]\nhypervolume = 1": "the nadir of objective 2",
	} {
		if _, err := problem.Parse("p.toml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, not %q", text, err, want)
		}
	}
}
