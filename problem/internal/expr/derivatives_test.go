package expr

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

// forms returns a pattern for each construct of the language, in which every □ stands for an expression.
func forms() []string {
	all := []string{
		"(□ + □)", "(□ - □)", "(□*□)", "(□/□)", "(□*□/□ - □)", "□^2", "□^3", "□^-2", "□^1.5", "abs(□)^□", "2^□",
		"if(□ < □, □, □)", "if(□ >= 0 and □ != 1 or □ > 1, □, □)", "min(□, □, □)", "(□*(□ > 0))", "t[1 + (□ > x1)]", "x[1 + (□ > x2)]",
	}
	for _, name := range slices.Sorted(maps.Keys(reductions)) {
		all = append(all, name+"(□*x[i] + A[2][i] for i in 1..n)", name+"(sum(t[j]*x[j]*□ for j in 1..i) for i in 2..n)")
	}
	for _, name := range slices.Sorted(maps.Keys(functions)) {
		switch f := functions[name]; {
		case f.two != nil:
			all = append(all, name+"(□, □)")
		case f.slopes == nil: // to differences, the stairs of a huge argument look like a slope
			all = append(all, name+"(3*tanh(□))")
		default:
			all = append(all, name+"(□)")
		}
	}
	return all
}

func drawExpression(t *rapid.T, depth int, leaves []string) string {
	if depth == 0 {
		return rapid.SampledFrom(leaves).Draw(t, "leaf")
	}
	text := rapid.SampledFrom(forms()).Draw(t, "form")
	for strings.Contains(text, "□") {
		text = strings.Replace(text, "□", drawExpression(t, rapid.IntRange(0, depth-1).Draw(t, "depth"), leaves), 1)
	}
	return "(" + text + ")"
}

// compareWithDifferences holds the derivatives of an output at x against differences of its value and of its gradient.
// It returns how many it could compare: at a kink or a jump, differences from the two sides disagree.
func compareWithDifferences(t failer, m *Model, output int, x []float64) (compared int) {
	const (
		smooth    = 1e-4
		tolerance = 1e-3
	)
	const (
		step = 1e-6
		back = 1e-6 / math.Phi
	) // unequal, so that a fine staircase cannot look alike on both sides
	jet := func(along int, distance float64) []float64 { // the value, then the gradient
		moved := slices.Clone(x)
		result := make([]float64, 4)
		moved[along] += distance
		result[0] = outputs(m, moved...)[output]
		if m.Gradient(output, moved, result[1:]) != nil || floats.Norm(result, 1) > 1e4 {
			return []float64{nan, nan, nan, nan}
		}
		return result
	}
	here := jet(0, 0)
	hessian := make([]float64, 9)
	if m.Hessian(output, x, hessian) != nil {
		return 0
	}
	for i := range x {
		above := jet(i, step)
		below := jet(i, -back)
		for k, exact := range append([]float64{here[1+i]}, hessian[3*i:3*i+3]...) {
			forward := (above[k] - here[k]) / step
			backward := (here[k] - below[k]) / back
			if scale := 1 + math.Abs(forward); math.Abs(forward-backward) < smooth*scale {
				compared++
				if math.Abs(exact-forward) > tolerance*scale {
					t.Fatalf("at %v, derivative %d along x%d is %v, but differences give %v", x, k, i+1, exact, forward)
				}
			}
		}
	}
	return compared
}

func TestDerivativesOfEveryForm(t *testing.T) {
	for _, text := range forms() {
		for _, operand := range []string{"(x1*x2)", "(x3*x1)", "(x2/x3)", "(x1^2)", "(x2*x3)"} {
			text = strings.Replace(text, "□", operand, 1)
		}
		if compared := compareWithDifferences(t, mustBuild(t, text), 0, []float64{0.7, 0.9, 1.3}); compared != 12 {
			t.Errorf("%s: only %d derivatives could be compared", text, compared)
		}
	}
}

func TestDerivativesAgreeWithDifferences(t *testing.T) {
	compared := 0
	rapid.Check(t, func(t *rapid.T) {
		leaves := []string{"x1", "x2", "x3", "0.3", "t[2]"}
		text := "r = " + drawExpression(t, 2, leaves)
		leaves = append(leaves, "r")
		text += "\ns.t. " + drawExpression(t, 2, leaves) + " >= x[k]^2 for k in 1..2\n" + drawExpression(t, 3, leaves)
		m := mustBuild(t, text)
		x := make([]float64, 3)
		for i := range x { // the offsets keep x off the ties, where two kinks can cancel and hide from differences
			x[i] = float64(rapid.IntRange(-15, 15).Draw(t, "x"))/10 + math.Sqrt(float64(2+3*i))/100
		}
		t.Log(text)
		for output := range 3 {
			compared += compareWithDifferences(t, m, output, x)
		}
	})
	if compared < 500 {
		t.Errorf("only %d derivatives could be compared", compared)
	}
}

func TestDerivativesOfASystem(t *testing.T) {
	m := NewModel([]string{"x1", "x2", "x3"})
	tree, _ := ParseRelation("x[i]*x3 - i for i in 1..2")
	if err := m.AddEquation(tree); err != nil {
		t.Fatal(err)
	}
	for output := range 3 {
		if compared := compareWithDifferences(t, m, output, []float64{0.7, 0.9, 1.3}); compared != 12 {
			t.Errorf("output %d: only %d derivatives could be compared", output, compared)
		}
	}
}

func TestDerivativesAtAwkwardPoints(t *testing.T) {
	x := []float64{0, -2, 3}
	gradient := make([]float64, 3)
	doubling := "r0 = x3\n"
	for i := range 200 { // written out, this has 2^200 terms
		doubling += fmt.Sprintf("r%d = (r%d + r%[2]d)/2\n", i+1, i)
	}
	for text, want := range map[string][]float64{
		"x1^2 + x1^1 + x1^0 + x2^3": {1, 12, 0}, "prod(x[i] for i in 1..n)": {-6, 0, 0}, "abs(x1) + max(x1, -x1)": {1, 0, 0},
		"r = sqrt(x2)\nif(x2 > 0, r, x3)": {0, 0, 1}, "max(sqrt(x1), x3)": {0, 0, 1}, "x1^x3": {0, 0, 0}, "5": {0, 0, 0},
		doubling + "r200": {0, 0, 1},
	} {
		if err := mustBuild(t, text).Gradient(0, x, gradient); err != nil || !slices.Equal(gradient, want) {
			t.Errorf("%s: got %v, %v; want %v", text, gradient, err, want)
		}
	}
	for text, want := range map[string]error{"sqrt(x1)": errNoDerivative, "sqrt(x1)^2": errNoDerivative, "log(x2)": errNoValue} {
		if err := mustBuild(t, text).Gradient(0, x, gradient); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", text, err, want)
		}
	}
}

func TestLinear(t *testing.T) {
	for text, want := range map[string]bool{
		"2*(x1 - x2)/3 - -x3^1 + sqrt(2)": true, "sum(t[i]*x[i]/i^2 for i in 1..n)": true, "r = x1 + 1\n3*r": true, "7": true,
		"sum(if(i > 1, x[i], 0) for i in 1..n)": true, "x1*x2": false, "1/x1": false, "abs(x1)": false, "r = x1\nr*r": false,
		"if(x1 > 0, x1, 0)": false, "max(x[i] for i in 1..n)": false, "prod(x[i] for i in 1..n)": false, "t[x1]": false, "x[x1]": false,
	} {
		if got := mustBuild(t, text).Linear()[0]; got != want {
			t.Errorf("%s: linear is %v", text, got)
		}
	}
}
