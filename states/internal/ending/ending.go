// Package ending holds the ways to end that several families of methods share.
package ending

import (
	"fmt"
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// AtLimit is the status and message of a search that has used all its iterations.
func AtLimit(limit int) (states.Status, string) {
	return states.MaxIterations, fmt.Sprintf("max_iterations = %d was reached", limit)
}

// Unbounded reports whether a descent that began at the value first, and has come to f at x, seems to have no end:
// f or x is about to overflow, or f is far below first at a place far from the start. A steep function in a box never is.
func Unbounded(space problem.Space, first float64, x []float64, f float64) bool {
	const (
		hugeFall     = -1e20 // times the first value
		farAway      = 1e6   // times a variable's size at the start
		outOfRange   = 1e290 // likewise
		nearOverflow = -1e300
		overflow     = -0.75 * math.MaxFloat64
	)
	if f >= first {
		return false
	}
	deep := f < hugeFall*max(1, math.Abs(first))
	overflows := (f < overflow || deep && f < nearOverflow) && escapes(space, x, 0)
	return overflows || deep && escapes(space, x, farAway) || escapes(space, x, outOfRange)
}

// escapes reports whether a variable has gone more than that many times its size toward a side that has no bound.
func escapes(space problem.Space, x []float64, sizes float64) bool {
	if len(x) != len(space.Start) {
		return false // a part that moves only some variables; the machine around it sees them all
	}
	for i, start := range space.Start {
		far := sizes * scale.Size(start, 1)
		if x[i]-start > far && math.IsInf(space.Upper[i], 1) || start-x[i] > far && math.IsInf(space.Lower[i], -1) {
			return true
		}
	}
	return false
}
