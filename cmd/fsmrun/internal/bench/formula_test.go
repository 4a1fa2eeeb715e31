package bench

import (
	"math"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
)

func TestAutoSeesNeitherFormulaNorDerivativesByDefault(t *testing.T) {
	c := builtInCases("smooth/rosenbrock")[0]
	for _, want := range []struct {
		machine              string
		formula              Formula
		seen, differentiable bool
	}{{"auto", "", false, false}, {"newton", Hidden, false, true}, {"auto", Shown, true, true}, {"auto", Pieces, true, false}} {
		run := Run{Case: c, entrant: must(Enter([]string{want.machine}, nil))[0]}
		p := must(run.pose(t.Context(), &Plan{Formula: want.formula}))
		timeCalls(p.BlackBox)
		gate := must(problem.NewGate(p, problem.Rules{}))
		if (gate.Formula() != nil) != want.seen || (gate.Derivatives() != nil) != want.differentiable {
			t.Errorf("%+v does not hold", want)
		}
	}
}

func TestPiecesGiveTheValuesOfTheFormula(t *testing.T) {
	pieces := map[string]int{"rosenbrock": 2, "maxquad": 5, "rational-exp": 21, "bdqrtic-8-l1": 8, "hs71": 3}
	for _, c := range builtInCases("smooth", "nonsmooth", "constrained", "synthetic-kinked", "correia") {
		box := must(piecesOf(c.Problem))
		if want, known := pieces[c.Name]; known && box.RawOutputs() != want {
			t.Errorf("%s has %d pieces, want %d", c.Name, box.RawOutputs(), want)
		}
		x := movedStart(c.space, 1)
		got := make([]float64, box.Outputs())
		want := slices.Clone(got)
		if box.Evaluate(t.Context(), slices.Clone(x), got) != nil || c.Problem.BlackBox.Evaluate(t.Context(), x, want) != nil {
			t.Fatalf("%s fails", c.Name)
		}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*(1+math.Abs(b)) }) {
			t.Errorf("%s: the pieces give %v, want %v", c.Name, got, want)
		}
	}
}
