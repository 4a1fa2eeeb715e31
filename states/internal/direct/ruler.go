// Package direct holds what the direct-search methods share.
package direct

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/states"
)

// A first step below lostInRounding times its coordinate is replaced by visibleShare times it.
const (
	lostInRounding = 1e-12
	visibleShare   = 0.05
)

// Ruler turns a method's one step length into a move along each axis. The two are equal, except that a stepped
// variable moves at least to the next point of its grid, and that each axis is scaled to suit its [FirstStride].
type Ruler struct {
	units, grid []float64
}

// NewRuler returns the ruler of a search that begins at the task's start with that step.
func NewRuler(task *states.Task, firstStep float64) Ruler {
	units := make([]float64, task.Dimension())
	for i, v := range task.Start {
		units[i] = FirstStride(task, i, v, firstStep) / firstStep
	}
	return Ruler{units, task.Step}
}

// FirstStride returns the step, made long enough to show beside the coordinate and no longer than the box is wide.
func FirstStride(task *states.Task, axis int, coordinate, step float64) float64 {
	if size := math.Abs(coordinate); step < lostInRounding*size {
		step = visibleShare * size
	}
	return min(step, task.Upper[axis]-task.Lower[axis])
}

// Stride returns how far a step moves along an axis.
func (r Ruler) Stride(axis int, step float64) float64 { return max(step*r.units[axis], r.grid[axis]) }

// IsFinest reports whether every variable is stepped, and a shorter step would reach the same points.
func (r Ruler) IsFinest(step float64) bool {
	for axis, spacing := range r.grid {
		if spacing == 0 || r.Stride(axis, step) > spacing {
			return false
		}
	}
	return true
}

// HasGrid reports whether any of the task's variables is stepped.
func HasGrid(task *states.Task) bool {
	return slices.ContainsFunc(task.Step, func(step float64) bool { return step > 0 })
}

// EndOfEdge returns where an edge along an axis ends: forwards if the box has room, else backwards, else as far as
// it can go the longer way.
func EndOfEdge(task *states.Task, axis int, from, length float64) float64 {
	lower := max(task.Lower[axis], -math.MaxFloat64)
	upper := min(task.Upper[axis], math.MaxFloat64)
	switch {
	case from+length <= upper:
		return from + length
	case from-length >= lower:
		return from - length
	case upper-from >= from-lower:
		return upper
	}
	return lower
}
