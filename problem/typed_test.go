package problem_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
)

func mustType(t testing.TB, typed problem.Typed) *problem.Problem {
	t.Helper()
	p, err := typed.Problem()
	if err != nil {
		t.Fatalf("%+v: %v", typed, err)
	}
	return p
}

var listsAsTyped = map[string][]float64{
	"1,2": {1, 2}, "1, 2": {1, 2}, "1 2": {1, 2}, `"1 2"`: {1, 2}, "[1, 2]": {1, 2}, "(1; 2)": {1, 2}, "-1.2,1": {-1.2, 1},
	"1,5; 2,5": {1.5, 2.5}, "1,2,": {1, 2}, "\u00a0−1\t+2e0\n": {-1, 2}, "3": {3, 3}, "1/4, -pi": {0.25, -math.Pi},
	"x=1,y=2": {1, 2}, "x = 1 y = 2": {1, 2}, "x=1,5; y=2": {1.5, 2}, `{"x": 1, "y": 2}`: {1, 2}, "": nil,
}

func TestTypedLists(t *testing.T) {
	for text, want := range listsAsTyped {
		wantSame(t, text, mustType(t, problem.Typed{Minimize: "y - x", Start: text}).Start, want)
	}
}

func TestTypedVariablesAndTheirOrder(t *testing.T) {
	for _, c := range []struct {
		typed problem.Typed
		want  string
	}{
		{problem.Typed{Minimize: "y + x"}, "x y"},
		{problem.Typed{Minimize: "y + x", Start: "y=1,x=2"}, "y x"},
		{problem.Typed{Minimize: "a10 + B + a2", SubjectTo: []string{"c < 1"}}, "a2 a10 B c"},
		{problem.Typed{Minimize: "x3/n", Start: "1"}, "x1 x2 x3"},
		{problem.Typed{Minimize: "x1", Start: "1,2"}, "x1 x2"},
		{problem.Typed{Minimize: "x[1] + x2", Start: "x2=1,x1=2"}, "x1 x2"},
		{problem.Typed{Minimize: "sum(x[i] for i in 1..n)", Start: "0", Upper: "1,2,3"}, "x1 x2 x3"},
		{problem.Typed{Minimize: "sum(x[i] for i in 1..3)", Start: "a=1,b=2,c=3"}, "a b c"},
		{problem.Typed{Minimize: "x0 + x1", Start: "x0=1,x1=2"}, "x0 x1"},
		{problem.Typed{Minimize: "m*n*e*pi"}, "m n"},
		{problem.Typed{Minimize: "(e - 1)^2", Start: "e=1"}, "e"},
		{problem.Typed{Minimize: "µ + é", Start: "μ=1, e\u0301=2"}, "μ é"},
		{problem.Typed{Minimize: "x + y", Lower: "y=0"}, "x y"},
		{problem.Typed{Minimize: "v + x + vx", Lower: "vx=0"}, "v vx x"},
		{problem.Typed{Minimize: "max(x,1,0,0.5) + xy"}, "x xy"},
		{problem.Typed{Minimize: "1", Start: "5"}, "x1"},
		{problem.Typed{Command: []string{"sim"}, Start: "1,2", SubjectTo: []string{"x1 < x2"}}, "x1 x2"},
		{problem.Typed{Command: []string{"sim"}, Start: "1,2", SubjectTo: []string{"y < x"}}, "x y"},
		{problem.Typed{Command: []string{"sim"}, Lower: "g=1", Upper: "f=2"}, "g f"},
		{problem.Typed{Command: []string{"sim"}, Maximize: "f", Start: "r=1"}, "r"},
	} {
		wantSame(t, fmt.Sprintf("%+v", c.typed), strings.Join(mustType(t, c.typed).Names, " "), c.want)
	}
}

func TestTypedFaults(t *testing.T) {
	for _, c := range []struct {
		typed       problem.Typed
		field, want string
	}{
		{problem.Typed{}, "minimize", "give an expression"},
		{problem.Typed{Minimize: "1"}, "start", "no variables"},
		{problem.Typed{Minimize: "x + z", Start: "x=1"}, "minimize", `unknown name "z"; the variables are x`},
		{problem.Typed{Minimize: "x*y + xy", Start: "x=1,y=2"}, "minimize", "write x*y"},
		{problem.Typed{Minimize: "x1 + x3", Start: "1,2"}, "minimize", "the last variable is x2"},
		{problem.Typed{Minimize: "x0 + x2", Start: "1,2,3"}, "start", "has 3 values, but the problem has 2 variables: x0, x2"},
		{problem.Typed{Minimize: "sum(x[i] for i in 1..n)"}, "minimize", "number of variables is not known"},
		{problem.Typed{Minimize: "x", SubjectTo: []string{"x < 1", "x <"}}, "subject_to[2]", "--subject-to: the expression ends too soon"},
		{problem.Typed{Minimize: "x", Start: "1,5"}, "start", "has 2 values"},
		{problem.Typed{Minimize: "x + y", Start: "1,5 2,5"}, "start", "decimal marks or separators"},
		{problem.Typed{Minimize: "x + y", Upper: "1,000"}, "upper", "inside a number"},
		{problem.Typed{Minimize: "x + y", Start: "[0,05]"}, "start", "inside a number"},
		{problem.Typed{Minimize: "min(x, 1,000)"}, "minimize", "thousands with no mark"},
		{problem.Typed{Minimize: "max(x, 0,05)"}, "minimize", "decimals with a point"},
		{problem.Typed{Maximize: "2xy", SubjectTo: []string{"x + y < 1"}}, "maximize", `"xy" may mean x*y`},
		{problem.Typed{Minimize: "x + y", Start: "1,,2"}, "start", "a value is missing"},
		{problem.Typed{Minimize: "x + y", Start: "x=1,5"}, "start", "every value or to none"},
		{problem.Typed{Minimize: "x", Start: "x=1,x=2"}, "start", "given twice"},
		{problem.Typed{Minimize: "x", Start: "NaN"}, "start", "not a number"},
		{problem.Typed{Minimize: "x", Start: "1e999"}, "start", "not a number"},
		{problem.Typed{Minimize: "x", Lower: "0-5"}, "lower", "not a number"},
		{problem.Typed{Minimize: "x", Lower: "z=0"}, "lower", `no variable "z"`},
		{problem.Typed{Minimize: "x", Lower: "2", Upper: "1"}, "lower", "above the upper bound"},
		{problem.Typed{Minimize: "x1000000000"}, "start", "too many variables"},
		{problem.Typed{Minimize: "x", Command: []string{"sim"}}, "minimize", "there is a program too"},
	} {
		_, err := c.typed.Problem()
		if fault, ok := errors.AsType[*problem.Error](err); !ok || fault.Field != c.field || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v gives %v, want %s in %s", c.typed, err, c.want, c.field)
		}
	}
}

func TestOverride(t *testing.T) {
	p := mustParse(t, "minimize = 'x1 + x2'\nupper = [4, 4]\nbest.f = 0")
	before := p.File()
	if err := p.Override("1", "5", ""); err == nil || p.File() != before {
		t.Errorf("crossed bounds give %v and leave\n%s", err, p.File())
	}
	if err := p.Override("x1=1", "x2=2", ""); err != nil || p.Best != nil {
		t.Fatal(err, p.Best)
	}
	wantSame(t, "variables", [][]float64{p.Start, p.Lower, p.Upper}, [][]float64{{1, 3}, {math.Inf(-1), 2}, {4, 4}})
}

func TestFormula(t *testing.T) {
	f, err := problem.Formula("f < 1 and not (x[2] == n or x1 > 5)", []string{"f", "x1", "x2", "n"})
	if err != nil {
		t.Fatal(err)
	}
	wantSame(t, "values", []float64{f([]float64{0, 1, 2, 3}), f([]float64{0, 1, 3, 3}), f([]float64{1, 1, 2, 3})}, []float64{1, 0, 0})
	if _, err := problem.Formula("violaton > 0", []string{"violation"}); err == nil || !strings.Contains(err.Error(), "did you mean") {
		t.Errorf("a misspelt name gives %v", err)
	}
}

func TestDerivativesOfGoFunctionsReachTheBox(t *testing.T) {
	p := problem.Problem{Objective: func([]float64) (float64, error) { return 0, nil }, Derivatives: &problem.Derivatives{}}
	if box, err := p.AsBlackBox(); err != nil || box.Derivatives != p.Derivatives {
		t.Errorf("Box() = %+v, %v", box, err)
	}
}

func TestExpressionsServeManyGoroutines(t *testing.T) {
	p := mustType(t, problem.Typed{Minimize: "sum(i*x^2 for i in 1..100)"})
	var group sync.WaitGroup
	for x := range 4 {
		group.Go(func() {
			for range 100 {
				point := []float64{float64(x)}
				gradient := []float64{0}
				wantSame(t, "error", p.BlackBox.Derivatives.Gradient(0, point, gradient), nil)
				wantSame(t, "f and its slope", []float64{outputsAt(t, p, point...)[0], gradient[0]}, []float64{float64(5050 * x * x), float64(10100 * x)})
			}
		})
	}
	group.Wait()
}

func FuzzTyped(f *testing.F) {
	for text := range listsAsTyped {
		f.Add("x² + y", "x < y", text, "-5", "y=0.5", false)
	}
	f.Add("f + sum(x[i] for i in 1..n)", "x[i] > 0 for i in 1..2", "1,2", "", "1", true)
	f.Fuzz(func(t *testing.T, objective, constraint, start, lower, step string, withProgram bool) {
		typed := problem.Typed{Minimize: objective, SubjectTo: []string{constraint}, Start: start, Lower: lower, Step: step}
		if withProgram {
			typed.Command = []string{"sim"}
		}
		p, err := typed.Problem()
		checkRead(t, p, err)
	})
}

// BenchmarkRosenbrock times a bare Go function, and the whole Evaluator of the same as an expression.
func BenchmarkRosenbrock(b *testing.B) {
	inGo := func(x []float64) (float64, error) {
		valley := x[1] - x[0]*x[0]
		slope := 1 - x[0]
		return 100*(valley*valley) + slope*slope, nil
	}
	x := []float64{-1.2, 1}
	y := []float64{0}
	var nativeCost float64
	cost := func(b *testing.B) float64 { return b.Elapsed().Seconds() / float64(b.N) }
	b.Run("go", func(b *testing.B) {
		for b.Loop() {
			y[0], _ = inGo(x)
		}
		nativeCost = cost(b)
	})
	for _, c := range [][2]string{
		{"expression", "100*(x2 - x1^2)^2 + (1 - x1)^2"},
		{"reduction", "sum(100*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2 for i in 1..n-1)"},
	} {
		evaluate := mustType(b, problem.Typed{Minimize: c[1], Start: "1,1"}).BlackBox.Evaluate
		b.Run(c[0], func(b *testing.B) {
			b.ReportAllocs()
			for ctx := b.Context(); b.Loop(); {
				_ = evaluate(ctx, x, y)
			}
			b.ReportMetric(cost(b)/nativeCost, "×go")
		})
	}
}
