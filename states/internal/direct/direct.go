// Package direct holds the measures that the direct-search methods share.
package direct

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/states"
)

// Nearer to the origin than this, a relative distance means nothing.
const nearOrigin = 1e-10

// Distance returns the Euclidean distance between two points.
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

// Gap returns the distance between two points relative to the size of the newer one, or absolute near the origin.
func Gap(newer, older []float64) float64 {
	size := math.Sqrt(floats.Dot(newer, newer))
	if size > math.MaxFloat64 {
		size = min(floats.Norm(newer, 2), math.MaxFloat64)
	}
	if size > nearOrigin {
		return Distance(newer, older) / size
	}
	return Distance(newer, older)
}

// AtLimit is the status and message of a search that has used all its iterations.
func AtLimit(limit int) (states.Status, string) {
	return states.MaxIterations, fmt.Sprintf("max_iterations = %d was reached", limit)
}
