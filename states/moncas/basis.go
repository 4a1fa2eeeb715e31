package moncas

import (
	"math"

	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
)

// basis is a set of unit directions of which one always leads downhill. The minimal one points from the centre of a
// regular simplex to its n+1 vertices; the maximal one is the axes, forwards and then backwards.
type basis struct {
	task  *states.Task
	ruler direct.Ruler

	alwaysMaximal, isMaximal bool
	// Coordinate j of the minimal direction i is later[j] for i <= j, own[j] for i = j+1, and else 0.
	own, later []float64
}

func newBasis(task *states.Task, kind string, firstStep float64) basis {
	b := basis{task: task, ruler: direct.NewRuler(task, firstStep), alwaysMaximal: kind == "maximal" || direct.HasGrid(task)}
	n := float64(task.Dimension())
	for j := 1.0; j <= n; j++ {
		b.own = append(b.own, math.Sqrt(j*(n+1)/(n*(j+1))))
		b.later = append(b.later, -math.Sqrt((n+1)/(n*j*(j+1))))
	}
	return b
}

// suit turns to the axes while a bound is within a step of x, as the minimal basis cannot follow a face of the box.
func (b *basis) suit(x []float64, step float64) {
	b.isMaximal = b.alwaysMaximal
	for axis, v := range x {
		if min(v-b.task.Lower[axis], b.task.Upper[axis]-v) < b.ruler.Stride(axis, step) {
			b.isMaximal = true
		}
	}
}

func (b *basis) size() int {
	if b.isMaximal {
		return 2 * len(b.own)
	}
	return len(b.own) + 1
}

// place puts in y the point that lies a step from x in a direction.
func (b *basis) place(y, x []float64, direction int, step float64) {
	copy(y, x)
	switch n := len(x); {
	case b.isMaximal && direction < n:
		y[direction] += b.ruler.Stride(direction, step)
	case b.isMaximal:
		y[direction-n] -= b.ruler.Stride(direction-n, step)
	default:
		if j := direction - 1; j >= 0 {
			y[j] += b.ruler.Stride(j, step) * b.own[j]
		}
		for j := direction; j < n; j++ {
			y[j] += b.ruler.Stride(j, step) * b.later[j]
		}
	}
}
