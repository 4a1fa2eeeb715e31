package auto

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
)

const (
	maxGridPoints    = 1 << 20 // points
	tinyGrid         = 8       // times n+1 points, fewer than a descent would take
	enumerationBatch = 64
)

// enumeration knows which points have been tried, when all the variables are stepped and there are not too many.
type enumeration struct {
	space      *problem.Space
	continuous bool   // no variable is stepped
	counts     []int  // of each variable's values
	tried      []bool // nil if there are too many points
	left       int
	next       int // no point before this one is left
}

func newEnumeration(task *states.Task) enumeration {
	e := enumeration{space: &task.Space, continuous: !direct.HasGrid(task)}
	size := 1.0
	for i, step := range task.Step {
		count := math.Round((task.Upper[i]-task.Lower[i])/step) + 1
		size *= count
		if !(size <= maxGridPoints) {
			return e
		}
		e.counts = append(e.counts, int(count))
	}
	e.tried = make([]bool, int(size))
	e.left = int(size)
	return e
}

func (e *enumeration) complete() bool { return e.tried != nil && e.left == 0 }

// fewLeft reports whether some points are left, but no more than that many.
func (e *enumeration) fewLeft(limit int) bool { return e.left > 0 && e.left <= limit }

func (e *enumeration) note(x []float64) {
	if e.tried == nil {
		return
	}
	index := 0
	for i, count := range e.counts {
		place := math.Round((x[i] - e.space.Lower[i]) / e.space.Step[i])
		if !(place >= 0 && place < float64(count)) {
			return
		}
		index = index*count + int(place)
	}
	e.mark(index)
}

func (e *enumeration) mark(index int) {
	if !e.tried[index] {
		e.tried[index] = true
		e.left--
	}
}

func (e *enumeration) point(index int) []float64 {
	x := make([]float64, len(e.counts))
	for i, count := range slices.Backward(e.counts) {
		x[i] = e.space.Lower[i] + float64(index%count)*e.space.Step[i]
		index = index / count
	}
	return x
}

// take returns up to that many points that have not been tried, and counts them as tried.
func (e *enumeration) take(count int) (points []*problem.Point) {
	for ; e.left > 0 && len(points) < count; e.next++ {
		if !e.tried[e.next] {
			e.mark(e.next)
			points = append(points, &problem.Point{X: e.point(e.next)})
		}
	}
	return points
}

// Enumerate evaluates some of the points of the grid that have not been tried.
func (s *Search) Enumerate() engine.Event {
	s.task.EvaluateAll(s.enumeration.take(max(enumerationBatch, s.task.Jobs)))
	if s.enumeration.complete() {
		return engine.Done
	}
	return FewLeft
}
