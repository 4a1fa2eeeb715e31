// Package linear is dense algebra on the small matrices of the optimisers. It is built on gonum's vector kernels,
// and writes into memory that the caller owns, so that an iteration allocates nothing.
package linear

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Dot returns a·b.
func Dot(a, b []float64) float64 { return floats.Dot(a, b) }

// Norm returns the Euclidean length of a.
func Norm(a []float64) float64 {
	if square := Dot(a, a); safeSquare(square) {
		return math.Sqrt(square)
	}
	return floats.Norm(a, 2) // several times slower, as it guards against overflow
}

func safeSquare(square float64) bool { return square > 1e-300 && square < 1e300 }

// Distance returns the Euclidean length of a − b.
func Distance(a, b []float64) float64 {
	sum := 0.0
	for i, v := range a {
		sum += (v - b[i]) * (v - b[i])
	}
	if sum > math.MaxFloat64 {
		return floats.Distance(a, b, 2) // much slower, but it does not overflow
	}
	return math.Sqrt(sum)
}

// MaxNorm returns the largest magnitude in a.
func MaxNorm(a []float64) float64 { return floats.Norm(a, math.Inf(1)) }

// AddScaled adds t·x to y.
func AddScaled(y []float64, t float64, x []float64) { floats.AddScaled(y, t, x) }

// Sum writes y + t·x into dst, which may be either of them, and returns dst.
func Sum(dst, y []float64, t float64, x []float64) []float64 { return floats.AddScaledTo(dst, y, t, x) }

// Scale writes t·x into dst, which may be x, and returns dst.
func Scale(dst []float64, t float64, x []float64) []float64 { return floats.ScaleTo(dst, t, x) }

// Gaussian fills dst with standard normal numbers, and returns it.
func Gaussian(dst []float64, random *rand.Rand) []float64 {
	for i := range dst {
		dst[i] = random.NormFloat64()
	}
	return dst
}

// Clamp returns the number between lower and upper that is nearest to v.
func Clamp(v, lower, upper float64) float64 { return min(max(v, lower), upper) }

// Finite reports whether v is neither infinite nor NaN.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// AllFinite reports whether every entry is [Finite].
func AllFinite(a []float64) bool {
	return !slices.ContainsFunc(a, func(v float64) bool { return !Finite(v) })
}

// Resize returns a slice of that length, in the memory of s if it fits. Its contents are arbitrary.
func Resize[T any](s []T, length int) []T {
	if length <= cap(s) {
		return s[:length]
	}
	return append(s[:cap(s)], make([]T, length-cap(s))...)
}
