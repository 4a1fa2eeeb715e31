// Package scale says how large a variable is, and how far apart two points are relative to that.
//
// A method for minima fixes a unit for each variable when it starts ([Initial]), and judges a change against [Size].
// The methods for systems of equations start anywhere in the box, so they take [SizeInBox] and [Span] afresh at each point.
package scale

import (
	"math"

	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	minUnit     = 1e-2 // a start near 0 says little about how far its variable must go
	boxFraction = 0.1
	maxRaise    = 100 // a box may be wide only because its author wanted no bound
)

// MaxUnit keeps a step of a few units finite.
const MaxUnit = 1e300

// Initial returns each variable's unit: the size of its start, raised toward a tenth of its box and at most the box.
func Initial(task *states.Task) []float64 {
	units := make([]float64, task.Dimension())
	for i, start := range task.Start {
		if start == 0 {
			start = 1
		}
		size := Unit(task, i, start)
		width := task.Upper[i] - task.Lower[i]
		if Boxed(task, i) {
			size = max(size, min(boxFraction*width, maxRaise*size))
		}
		units[i] = linear.Clamp(min(size, width), 1/MaxUnit, MaxUnit)
	}
	return units
}

// Unit returns the least unit that suits variable i at that value.
func Unit(task *states.Task, i int, value float64) float64 {
	return Size(value, max(minUnit, 2*task.Step[i]))
}

// Size returns the length against which a change of a variable is judged: its magnitude, or its unit near 0.
func Size(value, unit float64) float64 { return max(math.Abs(value), unit) }

// Boxed reports whether variable i has both bounds.
func Boxed(task *states.Task, i int) bool { return linear.Finite(task.Upper[i] - task.Lower[i]) }

// SizeInBox is [Size], but at most the width of the box. The unit is 1, unless the variable starts nearer to 0 and has no box.
func SizeInBox(task *states.Task, i int, value float64) float64 {
	unit := 1.0
	if start := math.Abs(task.Start[i]); start > 0 && !Boxed(task, i) {
		unit = min(unit, start)
	}
	return min(Size(value, unit), task.Upper[i]-task.Lower[i])
}

// Span returns the length against which a long step is judged: the width of the box, if there is one.
func Span(task *states.Task, i int, value float64) float64 {
	if Boxed(task, i) {
		return task.Upper[i] - task.Lower[i]
	}
	return SizeInBox(task, i, value)
}

// MaxDistance returns the maximum norm of x − from, with each variable divided by its [Size] at from.
func MaxDistance(x, from, units []float64) (distance float64) {
	for i, v := range from {
		distance = max(distance, math.Abs(x[i]-v)/Size(v, units[i]))
	}
	return distance
}

// MaxDistanceInBox returns the maximum norm of x − from, with each variable divided by its [SizeInBox] at from.
func MaxDistanceInBox(task *states.Task, from, x []float64) (distance float64) {
	for i, v := range from {
		distance = max(distance, math.Abs(x[i]-v)/SizeInBox(task, i, v))
	}
	return distance
}

// RelativeDistance returns ‖newer − older‖ / ‖newer‖ in the Euclidean norm, as the published stopping tests of the
// direct searches have it. Near the origin, where that means nothing, it returns ‖newer − older‖.
func RelativeDistance(newer, older []float64) float64 {
	const nearOrigin = 1e-10
	if size := min(linear.Norm(newer), math.MaxFloat64); size > nearOrigin {
		return linear.Distance(newer, older) / size
	}
	return linear.Distance(newer, older)
}
