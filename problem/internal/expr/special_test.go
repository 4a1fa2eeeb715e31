package expr

import (
	"math"
	"strings"
	"testing"
)

func TestSpecialFunctionsAndLengths(t *testing.T) {
	for text, want := range map[string]float64{
		"gamma(5)": 24, "gamma(-0.5)": -2 * math.SqrtPi, "lgamma(-0.5)": math.Log(2 * math.SqrtPi), "lgamma(1001)": 5912.128178488163,
		"erf(1)": 0.8427007929497149, "erfc(10)": 2.088487583762545e-45, "log1p(1e-20)": 1e-20, "expm1(1e-20)": 1e-20,
		"gamma(0)": nan, "lgamma(-3)": nan, "log1p(-1)": nan,
		"len(t)": 3, "LEN(x)": 3, "len(A[3])": 2, "sum(len(A[i]) for i in 1..len(A))": 8,
		"sum(A[i][j] for i in 1..len(A) for j in 1..len(A[i]))": 36,
	} {
		got := outputs(mustBuild(t, text), 1, 2, 3)[0]
		if !(math.Abs(got-want) <= 1e-14*math.Abs(want)) && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestGammaHasDerivativesBelowZero(t *testing.T) {
	if compared := compareWithDifferences(t, mustBuild(t, "gamma(x1) + lgamma(x2*x3)"), 0, []float64{-1.4, -2.1, 1.2}); compared != 12 {
		t.Errorf("only %d derivatives could be compared", compared)
	}
}

func TestMisuseOfLengthsAndHiddenFunctions(t *testing.T) {
	for text, want := range map[string]string{
		"len(x1)": "one number, not a list", "len(t[1])": "one number of t", "len(2)": "len takes the name", "len()": "len takes the name",
		"len(u)": "unknown list", "len(A[4])": "there is no A[4]",
		"gamma = 2\ngamma(1 + x1)": "to multiply, write gamma*(", "len = 2\nlen(t)": "to multiply, write len*(",
		"gamma*x1": "define it",
	} {
		if _, err := build(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
