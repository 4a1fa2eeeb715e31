package part

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
)

// Events of the walk on the grid.
const (
	Walking engine.Event = "walking"
	Moved   engine.Event = "moved"
)

// Walk is a coordinate search on the stepped variables, which the gradient-based parts hold fixed during a descent.
// Each variable's stride doubles after a success and halves after a failure. Once no single step improves, it says
// whether the point has moved. Inside the default machine it does nothing, as that has its own integer search.
func (r *Run) Walk() engine.Event {
	if r.strides == nil {
		r.strides = slices.Repeat([]float64{1}, r.Task.Dimension())
	}
	settled := true
	for i, step := range r.Task.Step {
		switch {
		case step == 0 || r.Nested || r.Task.Refused():
		case r.tryBothWays(i, r.strides[i]*step):
			r.strides[i] = 2 * r.strides[i]
			r.walked = true
			settled = false
		case r.strides[i] > 1:
			r.strides[i] = r.strides[i] / 2
			settled = false
		}
	}
	switch {
	case r.walked && r.Merit.Unbounded(r.Point):
		r.stopUnbounded()
	case !settled:
		return Walking
	case r.walked:
		r.walked = false
		return Moved
	}
	return engine.Done
}

func (r *Run) tryBothWays(i int, stride float64) bool {
	points := r.Batch(2)
	count := 0
	for _, v := range [...]float64{r.Point.X[i] + stride, r.Point.X[i] - stride} {
		x := points[count].X
		copy(x, r.Point.X)
		x[i] = v
		if r.Task.Snap(x) && x[i] != r.Point.X[i] {
			count++
		}
	}
	r.Task.EvaluateAll(points[:count])
	return r.TakeBest(points[:count])
}
