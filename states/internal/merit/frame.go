package merit

import (
	"math"

	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// Near reports whether x is so close to a minimum, by [scale.MaxDistance], that it counts as the same place.
func Near(x, minimum, scales []float64) bool {
	const near = 0.03
	for i, v := range minimum {
		if math.Abs(x[i]-v) >= near*scale.Size(v, scales[i]) {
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
	return qp.AppendBounds(rows, task.Space, x, width, math.Inf(1), func(i int, normal []float64) float64 {
		length := linear.Norm(f.Basis[i])
		linear.Scale(normal[:len(f.Basis[i])], 1/length, f.Basis[i])
		return length * unit
	})
}
