package expr

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

// build returns a model of x1, x2 and x3, with a list t and a table A. Its last line is the objective, unless that
// holds "s.t."; those before are definitions.
func build(text string) (*Model, error) {
	m := NewModel([]string{"x1", "x2", "x3"})
	row := func(values ...float64) Data { return Data{Rank: 1, Values: values} }
	err := errors.Join(m.AddData("t", row(0.5, 1.5, 2.5)), m.AddData("A", Data{Rank: 2, Rows: []Data{row(1, 2, 3), row(4, 5, 6), row(7, 8)}}))
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		parse := ParseDefinition
		add := m.AddDefinition
		if relation, is := strings.CutPrefix(line, "s.t."); is {
			parse = ParseRelation
			add = m.AddConstraint
			line = relation
		} else if i == len(lines)-1 {
			parse = Parse
			add = m.SetObjective
		}
		var tree *Tree
		if err == nil {
			tree, err = parse(line)
		}
		if err == nil {
			err = add(tree)
		}
	}
	return m, err
}

type failer interface{ Fatalf(string, ...any) }

func mustBuild(t failer, text string) *Model {
	m, err := build(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return m
}

func outputs(m *Model, x ...float64) []float64 {
	y := make([]float64, 1+m.outputs())
	m.Evaluate(x, y)
	return y
}

var groupings = map[string]string{
	"-x^2":                       "(- pow(x, 2))",
	"2^3**2":                     "pow(2, pow(3, 2))",
	"2^-x*3":                     "(pow(2, (- x)) * 3)",
	"a - b + c*d/e":              "(a - b + (c * d / e))",
	"a - (b + c)":                "(a - (b + c))",
	".5 + 1. + 1e-3 + 2E+2":      "(0.5 + 1 + 0.001 + 200)",
	"−x₁² × y\u00a0·\u200bz⁻¹":   "((- pow(x1, 2)) * y * pow(z, -1))",
	"2x + 2(x + 1)(y)":           "((2 * x) + (2 * (x + 1) * y))",
	"3x²y/2":                     "(3 * pow(x, 2) * y / 2)",
	"2√(θ + größe)":              "(2 * sqrt((θ + größe)))",
	"0 ≤ a < b ≥ c = d":          "(0 <= a < b >= c == d)",
	"!a || b && c":               "((not a) or (b and c))",
	"A[i, j][k]":                 "A[i][j][k]",
	"x[i] <= 1 FOR i IN 1..n-1":  "(x[i] <= 1) for i in 1..(n - 1)",
	"sum(j for i=1:2 for j=1:i)": "sum(sum(j for j in 1..i) for i in 1..2)",
}

func TestGrouping(t *testing.T) {
	for text, want := range groupings {
		if tree, err := ParseRelation(text); err != nil || tree.String() != want {
			t.Errorf("%s: got %v, %v; want %s", text, tree, err, want)
		}
	}
}

var nan = math.NaN()

// values are at x = (1, 2, -3).
var values = map[string]float64{
	"x1 + x2*x3 - x[n]/x2": -3.5, "-x2^2": -4, "x3^3 + x3^4 + x2^5 + x2^-1 + 4^0.5": 88.5,
	"SIN(PI/2) + Exp(0) + ln(e) + log10(100) + log2(8) + arctan(0)": 8, "hypot(x3, 4) + pow(x2, 3) + atan2(0, x1)": 13,
	"floor(-x1/2) + ceil(x1/2) + round(2.5*x1) + sign(x3) + abs(x3)": 5, "mod(x3, 2) + mod(7, x3)": -1,
	"min(x1, x2, x3) + max(x1, x2, -inf)": -1, "1e16 + x1 - 1e16": 0, "1e16 - 1e16 + x1": 1,
	"sum(prod(x[j] for j in 1..i) for i in 1..n)": -3, "sum(x1 for i in 1..0) + prod(x2 for i in 3..2)": 1,
	"max(x[i] for i in 1..n) - min(t[i] for i in 1..n)": 1.5, "sum(i for i in -1..n/2)": 0, "sum(i for i in 1..0.3/0.1)": 6,
	"A[x2][3] + A[3, 2]": 14, "sum(if(i > 1, x[i - 1], 0) for i in 1..n)": 3, "if(n > 5, x[6], 1)": 1,
	"sum(if(i < n and x[i + 1] > 0, 1, 0) for i in 1..n)": 1, "if(0 < x1 < 1, 5, 6)": 6, "if(x3 > 0, sqrt(x3), 7)": 7,
	"m = n - 1\nr = sum(x[i] for i in 1..m)\nr*r": 9, "e = 2\npi = x2\ne*pi": 4, "r = sqrt(x3)\nif(x3 > 0, r, 0)": 0,
	"1/(1 + exp(1000*x1))": 0, strings.Repeat("x1 + x2 - ", 20) + "x1": 21,

	"min(sqrt(x3), 1)": nan, "max(inf, sqrt(x3))": nan, "if(sqrt(x3) > 0, 1, 2)": nan, "if(log(x3) != 0, 1, 2)": nan,
	"sign(sqrt(x3))": nan, "sqrt(x3)^0": nan, "1^sqrt(x3)": nan, "min(1/(x1 - 1), 5)": nan, "max(log(x1 - 1), 0)": nan,
	"min(0^x3, 1)": nan, "max(sqrt(x[i]) for i in 1..n)": nan, "min(hypot(inf, sqrt(x3)), 1)": nan, "t[x3]": nan,
	"x[x2 + 0.5]": nan, "A[3][x2 + 1]": nan, "if(not sqrt(x3) > 0 or 1 > 0, 1, 2)": nan, "min(x1/0, 1)": nan,
}

func TestValues(t *testing.T) {
	for text, want := range values {
		if got := outputs(mustBuild(t, text), 1, 2, -3)[0]; !(math.Abs(got-want) < 1e-14) && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestEveryShortcutGivesThePlainResult(t *testing.T) {
	operands := map[string]float64{"0.1": 0.1, "x1": 0.7, "x2": 0.3, "abs(x3)": 1.9, "x1^2": times.apply(0.7, 0.7), "abs(x3)^2": times.apply(1.9, 1.9)}
	for a, left := range operands {
		for b, right := range operands {
			for op := plus; op <= over; op++ {
				text := a + operatorSymbols[op] + b
				if got, want := outputs(mustBuild(t, text), 0.7, 0.3, -1.9)[0], op.apply(left, right); got != want {
					t.Errorf("%s = %v, want %v", text, got, want)
				}
			}
		}
	}
}

func TestConstraintsKeepTheirOrder(t *testing.T) {
	m := mustBuild(t, "s.t. x1 = 5\ns.t. 0 <= x[i] < 10*i for i in 1..2\ns.t. x3 > 1 and x3 <= inf\ns.t. x[i] >= x[j] for i in 1..2 for j in i+1..3\n7")
	if got, want := outputs(m, 1, 2, -3), []float64{7, -1, -9, -2, -18, 4, 1, -4, -5, -4}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEvaluationAllocatesNothing(t *testing.T) {
	m := mustBuild(t, "r = sum(x[i] for i in 1..n)\ns.t. x[i] <= A[1][i] for i in 1..n\nmax(r, 1)")
	x := []float64{1, 2, 3}
	y := make([]float64, 4)
	if allocations := testing.AllocsPerRun(1000, func() { m.Evaluate(x, y) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

// In faults, ‸ marks the place.
var faults = map[string]string{
	"‸": "is empty", "x1 +‸": "ends too soon", "2*‸(x1 + 1": "never closed", "x1‸)": "closes no bracket", "x1 * ‸* 2": "expected a number",
	"x1 ‸x2": "write * to multiply", "1/2‸x1": "could multiply or divide", "e^2‸x1": "write * here", "‸x1(x2)": "write x1*(…)",
	"1‸,5*x1": "decimals with a point", "1.2‸.3": "one decimal point", "2‸e+x1": "digits of its exponent", "‸1e999": "too large",
	"‸|x1|": "abs(x)", "x1 ‸% 2": "mod(a, b)", "sin ‸x1": "write sin(…)", "np‸.sin(x1)": "no prefix", "‸x(1)": "square brackets",
	"‸[x1]": "group with", "‸X1": `did you mean "x1"?`, "‸x1x2": "write x1*x2", "‸cso(x1)": `did you mean "cos"?`,
	"‸log(x1, 2)": "takes 1 argument, not 2", "‸min(x1)": "two or more", "‸if(x1 > 0, 1)": "3 arguments", "‸sum(x1)": "needs a range",
	"‸sin(i for i in 1..2)": "only sum, prod", "sum(i for i in 1‸)": "a range has the form", "x1 ‸for i in 1..2": "belongs in sum",
	"sum(1 for i in 1..‸x1)": "cannot depend on the variables", "sum(1 for i in ‸1..0/0)": "has no value", "x1 ‸<= 2": "expression alone",
	"‸t": "is a list", "‸A[1]": "write A[…][…]", "‸x1[1]": "takes no index", "‸x[0]": "indices start at 1", "‸x[1.5]": "a whole number",
	"sum(‸x[i + 1] for i in 1..n)": "no x[4]", "sum(‸A[i][3] for i in 1..n)": "no A[3][3]", "if(x1 > 0, ‸t[4], 0)": "no t[4]",
	"s.t.‸x[i] <= 1 for i in 0..n": "no x[0]", "s.t.x1 ‸!= 1": "cannot use !=", "s.t.x1 < 0 ‸or x1 > 1": "write min(a, b)",

	"sum(1 for i in 1..‸1e18)": "too large", "sum(1 for i in 1..‸inf)": "too large", "s.t.x1 < i for i in 1..‸1e18": "too many",
	"sum(sum(x1 for j in 1..‸1e5) for i in 1..1e5)":    "too large",
	"sum(1 for i in 1..sum(1 for j in 1..‸1e12))":      "too large",
	"s.t.x1 < j for i in 1..1e5 for j in 1..‸1e5":      "too many",
	"s.t.sum(x1 for j in 1..‸1e6) < i for i in 1..1e5": "too large",
	strings.Repeat("(", MaxDepth) + "‸(x1":             "nested too deeply",
	strings.Repeat("-", MaxDepth) + "‸-x1":             "nested too deeply",
}

func TestFaults(t *testing.T) {
	for marked, want := range faults {
		_, err := build(strings.Replace(marked, "‸", "", 1))
		offset := strings.Index(strings.TrimPrefix(marked, "s.t."), "‸")
		if fault, ok := errors.AsType[*Error](err); !ok || fault.Offset != offset || !strings.Contains(fault.Message, want) {
			t.Errorf("%s gives %#v, want %q at %d", marked, err, want, offset)
		}
	}
}

func FuzzExpression(f *testing.F) {
	for text := range values {
		f.Add(text)
	}
	for text := range groupings {
		f.Add("s.t." + text + "\nx1")
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := build(text)
		if fault, ok := errors.AsType[*Error](err); ok && fault.Offset > len(text) || !ok && err != nil {
			t.Fatalf("%#v", err)
		}
		if err != nil || m.checker.operations > 1e4 || m.objective == nil {
			return
		}
		x := []float64{1, 2, -3}
		for output, value := range outputs(m, x...) {
			if err := m.Hessian(output, x, make([]float64, 9)); errors.Is(err, errNoValue) != notFinite(value) {
				t.Fatalf("output %d is %v, and its Hessian gives %v", output, value, err)
			}
		}
	})
}
