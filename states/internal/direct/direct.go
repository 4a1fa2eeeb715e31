// Package direct holds the measures that the direct-search methods share.
package direct

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// Nearer to the origin than this, a relative distance means nothing.
const nearOrigin = 1e-10

// Distance returns the Euclidean distance between two points.
func Distance(a, b []float64) float64 {
	if distance := linear.Distance(a, b); distance <= math.MaxFloat64 {
		return distance
	}
	return floats.Distance(a, b, 2) // much slower, but it does not overflow
}

// Gap returns the distance between two points relative to the size of the newer one, or absolute near the origin.
func Gap(newer, older []float64) float64 {
	if size := min(linear.Norm(newer), math.MaxFloat64); size > nearOrigin {
		return Distance(newer, older) / size
	}
	return Distance(newer, older)
}
