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
	largestCensus = 1 << 20 // points
	tinyGrid      = 8       // times n+1 points, fewer than a descent would take
	censusBatch   = 64
)

// census knows which points have been tried, when all the variables are stepped and there are not too many.
type census struct {
	space      *problem.Space
	continuous bool   // no variable is stepped
	counts     []int  // of each variable's values
	tried      []bool // nil if there are too many points
	left       int
	next       int // no point before this one is left
}

func newCensus(task *states.Task) census {
	c := census{space: &task.Space, continuous: !direct.HasGrid(task)}
	size := 1.0
	for i, step := range task.Step {
		count := math.Round((task.Upper[i]-task.Lower[i])/step) + 1
		size *= count
		if !(size <= largestCensus) {
			return c
		}
		c.counts = append(c.counts, int(count))
	}
	c.tried = make([]bool, int(size))
	c.left = int(size)
	return c
}

func (c *census) complete() bool { return c.tried != nil && c.left == 0 }

// fewLeft reports whether some points are left, but no more than that many.
func (c *census) fewLeft(most int) bool { return c.left > 0 && c.left <= most }

func (c *census) note(x []float64) {
	if c.tried == nil {
		return
	}
	index := 0
	for i, count := range c.counts {
		place := math.Round((x[i] - c.space.Lower[i]) / c.space.Step[i])
		if !(place >= 0 && place < float64(count)) {
			return
		}
		index = index*count + int(place)
	}
	c.mark(index)
}

func (c *census) mark(index int) {
	if !c.tried[index] {
		c.tried[index] = true
		c.left--
	}
}

func (c *census) point(index int) []float64 {
	x := make([]float64, len(c.counts))
	for i, count := range slices.Backward(c.counts) {
		x[i] = c.space.Lower[i] + float64(index%count)*c.space.Step[i]
		index = index / count
	}
	return x
}

// Enumerate evaluates some of the points of the grid that have not been tried.
func (s *Search) Enumerate() engine.Event {
	var points []*problem.Point
	for c := &s.census; c.left > 0 && len(points) < max(censusBatch, s.task.Jobs); c.next++ {
		if !c.tried[c.next] {
			c.mark(c.next)
			points = append(points, &problem.Point{X: c.point(c.next)})
		}
	}
	s.task.EvaluateAll(points)
	if s.census.complete() {
		return engine.Done
	}
	return FewLeft
}
