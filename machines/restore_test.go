package machines_test

import (
	"math"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
)

// tangentEquality minimises x subject to x² + floor = 0, which a Newton step approaches only by halves.
func tangentEquality(floor float64) *problem.Problem {
	p := goProblem(func(x []float64) float64 { return x[0] }, 1)
	p.Equalities = []problem.Func{infallible(func(x []float64) float64 { return x[0]*x[0] + floor })}
	return p
}

func TestRestoringMakesANearMissFeasibleAndKeepsTheIterates(t *testing.T) {
	const settings = "penalty=cp;weight=1e5;kmax=1"
	without := solve(t, "penbar", tangentEquality(0), setAll(settings+";restore=no")...)
	with := solve(t, "penbar", tangentEquality(0), setAll(settings)...)
	if detail(without, "last.violation") <= 1e-6 || !with.Feasible || detail(with, "last.f") != detail(without, "last.f") ||
		with.Requests <= without.Requests {
		t.Errorf("without restoring: %s\nwith it: %s", asJSON(without), asJSON(with))
	}
	if result := solve(t, "penbar", tangentEquality(1e-5), setAll(settings)...); result.Feasible {
		t.Errorf("no point is feasible, but the result is %s", asJSON(result))
	}
}

func TestRestoringKeepsToBoundsAndSteps(t *testing.T) {
	p := goProblem(func(x []float64) float64 { return x[0] + 3*x[1] + 9*(x[2]-2)*(x[2]-2) }, 1, 1, 2)
	p.Equalities = []problem.Func{infallible(func(x []float64) float64 { return x[0] + x[1] + x[2] - math.Pi })}
	p.Lower = []float64{0, 0, 0}
	p.Step = []float64{0, 0, 1}
	result := solve(t, "penbar", p, setAll("penalty=cp;T1=1e-4;T2=1e-3")...)
	if detail(result, "last.violation") <= 1e-6 || !result.Feasible || !near(result.X, []float64{math.Pi - 2, 0, 2}, 1e-3) {
		t.Error(asJSON(result))
	}
}
