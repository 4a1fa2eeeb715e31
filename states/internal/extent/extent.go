// Package extent gives the lengths by which the variables of a system are measured.
package extent

import (
	"math"

	"github.com/fsmrun/fsmrun/states"
)

// Least returns the size that variable i is taken to have near 0: 1, unless it starts nearer to 0 and has no box.
func Least(task *states.Task, i int) float64 {
	if start := math.Abs(task.Start[i]); start > 0 && start < 1 && !Boxed(task, i) {
		return start
	}
	return 1
}

// Boxed reports whether variable i has both bounds.
func Boxed(task *states.Task, i int) bool { return task.Upper[i]-task.Lower[i] <= math.MaxFloat64 }

// Size returns the length against which a small change of variable i is judged, when it has that value.
func Size(task *states.Task, i int, value float64) float64 {
	return min(max(math.Abs(value), Least(task, i)), task.Upper[i]-task.Lower[i])
}

// Span returns the length against which a long step is judged: the box's width, if there is one.
func Span(task *states.Task, i int, value float64) float64 {
	if Boxed(task, i) {
		return task.Upper[i] - task.Lower[i]
	}
	return Size(task, i, value)
}

// Gap returns the largest difference between two points, as a share of each variable's size.
func Gap(task *states.Task, a, b []float64) (gap float64) {
	for i, v := range a {
		gap = max(gap, math.Abs(v-b[i])/Size(task, i, v))
	}
	return gap
}
