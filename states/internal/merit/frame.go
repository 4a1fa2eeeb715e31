package merit

import (
	"math"

	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

const (
	smallestScale = 1e-2 // a start near 0 says little about how far its variable must go
	shareOfBox    = 0.1
	maxRaise      = 100 // a box may be wide only because its author wanted no bound
)

// LargestScale keeps a step of a few scales finite.
const LargestScale = 1e300

// Scales returns each variable's unit: the size of its start, raised toward a tenth of its box and at most the box.
func Scales(task *states.Task) []float64 {
	scales := make([]float64, task.Dimension())
	for i, start := range task.Start {
		size := math.Abs(start)
		width := task.Upper[i] - task.Lower[i]
		if size == 0 {
			size = 1
		}
		size = Size(task, i, size)
		if linear.Finite(width) {
			size = max(size, min(shareOfBox*width, maxRaise*size))
		}
		scales[i] = linear.Clamp(min(size, width), 1/LargestScale, LargestScale)
	}
	return scales
}

// Size returns the least scale that suits variable i at that value.
func Size(task *states.Task, i int, value float64) float64 {
	return max(math.Abs(value), smallestScale, 2*task.Step[i])
}

// Distance returns the largest difference between x and from in any variable, in units of its scale or of its size
// at from, whichever is larger.
func Distance(x, from, scales []float64) (distance float64) {
	for i, v := range from {
		distance = max(distance, math.Abs(x[i]-v)/max(scales[i], math.Abs(v)))
	}
	return distance
}

// Near reports whether x is so close to a minimum, by [Distance], that it counts as the same place.
func Near(x, minimum, scales []float64) bool {
	const near = 0.03
	for i, v := range minimum {
		if math.Abs(x[i]-v) >= near*max(scales[i], math.Abs(v)) {
			return false
		}
	}
	return true
}

// Frame is a system of coordinates w around a centre: x = centre + Basis·w.
type Frame struct{ Basis, Inverse linear.Matrix }

// NewFrame returns the frame whose axes are the variables, in their scales.
func NewFrame(scales []float64) Frame {
	frame := Frame{linear.Zeros(len(scales), len(scales)), linear.Zeros(len(scales), len(scales))}
	for i, scale := range scales {
		frame.Basis[i][i] = scale
		frame.Inverse[i][i] = 1 / scale
	}
	return frame
}

// Clone returns a frame that can be changed without changing this one.
func (f Frame) Clone() Frame { return Frame{f.Basis.Clone(), f.Inverse.Clone()} }

// Place writes centre + t·Basis·w into x, which may be centre, and returns x.
func (f Frame) Place(x, centre []float64, t float64, w []float64) []float64 {
	for i, row := range f.Basis {
		x[i] = centre[i] + t*linear.Dot(row, w)
	}
	return x
}

// Offset writes the coordinates of x around centre into w, and returns w.
func (f Frame) Offset(w, x, centre []float64) []float64 {
	for i, row := range f.Inverse {
		sum := 0.0
		for j, v := range row {
			sum += v * (x[j] - centre[j])
		}
		w[i] = sum
	}
	return w
}

// Region returns the axes of the ball of that radius, a row each, in the variables' own units.
func (f Frame) Region(radius float64) [][]float64 {
	axes := f.Basis.Transposed()
	axes.SetScaled(radius, axes)
	return axes
}

// AppendBounds appends the task's finite bounds as rows for a step from x whose coordinates are in the given unit.
// The normals have width entries, of which those past the variables are 0. Rows past len(rows) lend their memory.
func (f Frame) AppendBounds(rows []qp.Row, task *states.Task, x []float64, unit float64, width int) []qp.Row {
	for i, axis := range f.Basis {
		for _, side := range [...]struct{ bound, sign float64 }{{task.Upper[i], 1}, {task.Lower[i], -1}} {
			if !linear.Finite(side.bound) {
				continue
			}
			length := linear.Norm(axis)
			rows = linear.Resize(rows, len(rows)+1)
			row := &rows[len(rows)-1]
			*row = qp.Row{Normal: linear.Resize(row.Normal, width), Offset: side.sign * (x[i] - side.bound) / (length * unit)}
			linear.Scale(row.Normal[:len(axis)], side.sign/length, axis)
			clear(row.Normal[len(axis):])
		}
	}
	return rows
}
