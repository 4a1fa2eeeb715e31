// Package ending holds the ways to end that several families of methods share.
package ending

import (
	"fmt"
	"math"

	"github.com/fsmrun/fsmrun/states"
)

// runawayFactor is the multiple of its size at the start below which a value is taken to have no floor.
const runawayFactor = -1e30

// AtLimit is the status and message of a search that has used all its iterations.
func AtLimit(limit int) (states.Status, string) {
	return states.MaxIterations, fmt.Sprintf("max_iterations = %d was reached", limit)
}

// Floor returns the value below which a descent that began at first counts as unbounded.
func Floor(first float64) float64 { return runawayFactor * max(1, math.Abs(first)) }
