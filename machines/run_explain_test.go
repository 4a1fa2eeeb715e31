package machines_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

func parse(t testing.TB, file string) *problem.Problem {
	t.Helper()
	p, err := problem.Parse("test.toml", []byte(file))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// withProgram reads a file, and gives it a program with these outputs that is a Go function.
func withProgram(t testing.TB, file, outputs string, run func(x, y []float64) error) *problem.Problem {
	t.Helper()
	p := parse(t, file+"\n[program]\ncommand = ['simulator']\noutputs = ["+outputs+"]")
	p.Connect(func(_ context.Context, x, y []float64) error { return run(x, y) })
	return p
}

func relativelyNear(got, want, share float64) bool { return math.Abs(got-want) <= share*math.Abs(want) }

// The most profit is at (1.5, 0.5, 1, 2), where relaxing the first constraint gains 3 a unit, and raising the right
// side of the equality loses 2. The fifth variable does nothing.
const (
	plantVariables = "start = [0.3, 0.2, 0.5, 1, 1]\nupper = [9, 9, 1, 9, 9]\n"
	plantProfit    = "10 - (x1-3)^2 - (x2-2)^2 + x3 - (x4-1)^2"
)

func TestExplanationAgreesWithKnownValues(t *testing.T) {
	program := withProgram(t, plantVariables+"maximize = 'profit'\nsubject_to = ['2 >= load', 'wear <= 50', 'level == 2']",
		"'profit', 'load', 'wear', 'level'", func(x, y []float64) error {
			y[0] = 10 - square(x[0]-3) - square(x[1]-2) + x[2] - square(x[3]-1)
			y[1] = x[0] + x[1]
			y[2] = x[0] * x[1]
			y[3] = x[3]
			return nil
		})
	formula := parse(t, plantVariables+"maximize = '"+plantProfit+"'\nsubject_to = ['2 >= x1 + x2', 'x1*x2 <= 50', 'x4 == 2']")
	for name, p := range map[string]*problem.Problem{"program": program, "formula": formula} {
		result := solve(t, "auto", p)
		for k, want := range []problem.Constraint{
			{Left: 2, Right: 2, State: problem.Binding, Multiplier: 3},
			{Left: 0.75, Right: 50, State: problem.Slack},
			{Left: 2, Right: 2, State: problem.Binding, Multiplier: -2},
		} {
			got := result.Constraints[k]
			if got.State != want.State || !relativelyNear(got.Left, want.Left, 1e-3) || !relativelyNear(got.Right, want.Right, 1e-3) ||
				!relativelyNear(got.Multiplier, want.Multiplier, 0.02) {
				t.Errorf("%s: got %+v, want %+v", name, got, want)
			}
		}
		for i, want := range []problem.Sensitivity{
			{Move: 0.015, Effect: 0.044775}, {Move: 0.005, Effect: 0.014975}, {At: "upper", Move: -0.01, Effect: -0.01}, {Move: 0.02, Effect: -0.0404},
		} {
			got := result.Sensitivity[i]
			if got.At != want.At || !relativelyNear(got.Move, want.Move, 1e-3) || !relativelyNear(got.Effect, want.Effect, 0.05) {
				t.Errorf("%s: got %+v, want %+v", name, got, want)
			}
		}
		if got := result.Sensitivity[4]; got.Effect != 0 {
			t.Errorf("%s: got %+v, which has no effect", name, got)
		}
	}
}

func TestEffectsAtAMinimumComeFromItsCurvature(t *testing.T) {
	result := solve(t, "auto", goProblem(func(x []float64) float64 { return rosenbrock(x[:2]) }, -1.2, 1, 5))
	for i, want := range []float64{0.040501, 0.01, 0} {
		if got := result.Sensitivity[i].Effect; !relativelyNear(got, want, 0.05) {
			t.Errorf("x%d has the effect %v, want %v", i+1, got, want)
		}
	}
}

func TestExplanationAdmitsWhatItCannotTell(t *testing.T) {
	p := goProblem(func(x []float64) float64 { return x[0]*x[1] + x[2] }, 1, 0, 1)
	p.Inequalities = []problem.Func{infallible(func(x []float64) float64 { return 1 - x[2] })}
	result := solve(t, "auto", p, machines.MaxEvaluations(2))
	text, err := json.Marshal(result)
	if err != nil || strings.Contains(string(text), "multiplier") || strings.Count(string(text), `"effect":null`) != 3 {
		t.Errorf("after 2 evaluations the result is %s", text)
	}
}

func TestEveryMachineNamesABrokenConstraint(t *testing.T) {
	p := parse(t, "n = 3\nlower = 0\nupper = 1\nminimize = 'x1^2 + 2*x2^2 + 3*x3^2'\nsubject_to = ['x1 + x2 + x3 == 1', 'x1 + 2*x2 + 5*x3 >= 15']")
	for _, machine := range []string{"auto", "penbar", "filter", "cmaes"} {
		result := solve(t, machine, p, machines.MaxEvaluations(300))
		x := result.X
		got := result.Constraints[0]
		if got.Text != "x1 + 2*x2 + 5*x3 >= 15" || got.State != problem.Broken || got.Right != 15 ||
			!relativelyNear(got.Left, x[0]+2*x[1]+5*x[2], 1e-12) || got.Violation != result.Violation || !math.IsNaN(got.Multiplier) {
			t.Errorf("%s ends at %v with %+v", machine, x, got)
		}
	}
}

func TestFailuresAreCountedByReason(t *testing.T) {
	calls := 0
	p := withProgram(t, "start = [1, 1]\nminimize = 'sag[1] + sag[2] + mass'", "'mass', 'sag[2]'", func(x, y []float64) error {
		calls++
		switch {
		case calls%3 == 0:
			return fmt.Errorf("the program exited with status 1\n  point:    %v\n  stderr:   meshing\n            no mesh at %.3f", x, x[0])
		case calls%10 == 0:
			return errors.New("no licence")
		}
		copy(y, []float64{7, x[0] * x[0], x[1] * x[1]})
		return nil
	})
	result := solve(t, "hj", p, machines.MaxEvaluations(20))
	reasons := result.FailureReasons
	if len(reasons) != 2 || reasons[0].Count != 6 || !strings.HasPrefix(reasons[0].Reason, "the program exited with status 1: no mesh at ") ||
		reasons[1] != (problem.FailureReason{Reason: "no licence", Count: 2}) {
		t.Errorf("the reasons are %v", reasons)
	}
	var decoded struct {
		Variables map[string]float64
		Outputs   struct {
			Mass float64
			Sag  []float64
		}
	}
	x := result.X
	if err := json.Unmarshal([]byte(asJSON(result)), &decoded); err != nil || decoded.Variables["x2"] != x[1] ||
		decoded.Outputs.Mass != 7 || !slices.Equal(decoded.Outputs.Sag, []float64{x[0] * x[0], x[1] * x[1]}) {
		t.Errorf("the result is %s (%v)", asJSON(result), err)
	}
}
