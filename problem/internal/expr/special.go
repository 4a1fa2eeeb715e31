package expr

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// isGammaPole reports whether a is 0 or a negative whole number, where the gamma function has no value.
func isGammaPole(a float64) bool { return a <= 0 && a == math.Floor(a) }

func gamma(a float64) float64 {
	if isGammaPole(a) {
		return math.NaN()
	}
	return math.Gamma(a)
}

// logGamma is the logarithm of the absolute value of gamma.
func logGamma(a float64) float64 {
	if isGammaPole(a) {
		return math.NaN()
	}
	y, _ := math.Lgamma(a)
	return y
}

// logGammaSlopes returns the digamma and trigamma functions.
func logGammaSlopes(a, _ float64) (first, second float64) {
	switch {
	case notFinite(a) || isGammaPole(a):
		return math.NaN(), math.NaN()
	case a > 0:
		return mathext.Digamma(a), mathext.Zeta(2, a)
	}
	sin, cos := math.Sincos(math.Pi * math.Mod(a, 1)) // the reflection formula
	return mathext.Digamma(1-a) - math.Pi*cos/sin, math.Pi*math.Pi/(sin*sin) - mathext.Zeta(2, 1-a)
}

func gammaSlopes(a, y float64) (first, second float64) {
	digamma, trigamma := logGammaSlopes(a, 0)
	return y * digamma, y * (digamma*digamma + trigamma)
}

func erfSlopes(a, direction float64) (first, second float64) {
	d := direction * 2 / math.SqrtPi * math.Exp(-a*a)
	return d, -2 * a * d
}

func log1p(a float64) float64 {
	if a == -1 {
		return math.NaN() // as for log(0)
	}
	return math.Log1p(a)
}
