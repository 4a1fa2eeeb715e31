package simplex

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
)

// A rebuilt simplex is this share of the first. A larger one is soon flattened against the same bounds again.
const rebuiltShare = 1.0 / 32

// restarts is what a search needs to notice a false end. Bounds can flatten a simplex onto a face of the box, and
// on a grid it can shrink inside one cell; either way it looks converged.
type restarts struct {
	hasGrid, metBound bool
	builtAt           []float64 // the point of the last rebuild
	builtValue        float64
	rebuilds          int
}

func newRestarts(task *states.Task) restarts {
	return restarts{hasGrid: direct.HasGrid(task), builtAt: make([]float64, task.Dimension()), builtValue: math.Inf(1)}
}

// clip moves x inside the box, and reports whether it had to.
func (s *simplex) clip(x []float64) (moved bool) {
	lower, upper := s.task.Lower[:len(x)], s.task.Upper[:len(x)]
	for j, v := range x {
		if v < lower[j] || v > upper[j] {
			x[j] = min(max(v, lower[j]), upper[j])
			moved, s.metBound = true, true
		}
	}
	return moved
}

// Cramped asks whether a bound or the grid may have ended the search early, and rebuilding has not stopped paying.
func (s *simplex) Cramped() engine.Event { return engine.Answer(s.isCramped()) }

func (s *simplex) isCramped() bool {
	gain := s.builtValue - s.fx
	return (s.metBound || s.hasGrid) && (gain > s.tolerances.spread || gain > 0 && s.changedCell())
}

func (s *simplex) changedCell() bool {
	for axis, spacing := range s.task.Step {
		if spacing > 0 && s.x[axis] != s.builtAt[axis] {
			return true
		}
	}
	return false
}

// Rebuild makes a new simplex at the best point.
func (s *simplex) Rebuild() engine.Event {
	copy(s.builtAt, s.x)
	s.builtValue, s.metBound, s.measured = s.fx, false, false
	s.rebuilds++
	s.layOut(rebuiltShare)
	s.values[0] = s.fx
	s.pointAtNeighbours()
	s.rank()
	return engine.Done
}

// pointAtNeighbours evaluates the new edges. That of a stepped variable goes to the better of x's two neighbours on
// the grid, so the search cannot end while one of them is better than x.
func (s *simplex) pointAtNeighbours() {
	ends := append([][]float64(nil), s.vertices[1:]...)
	var owners []int // the vertex that each further end competes with
	for axis, spacing := range s.task.Step {
		if spacing == 0 {
			continue
		}
		above, below := s.x[axis]+spacing, s.x[axis]-spacing
		s.vertices[axis+1][axis] = above
		switch {
		case above > s.task.Upper[axis]+spacing/2:
			s.vertices[axis+1][axis] = below
		case below > s.task.Lower[axis]-spacing/2:
			other := append([]float64(nil), s.x...)
			other[axis] = below
			ends, owners = append(ends, other), append(owners, axis+1)
		}
	}
	values := make([]float64, len(ends))
	s.task.Values(ends, values)
	n := copy(s.values[1:], values)
	for k, owner := range owners {
		if values[n+k] < s.values[owner] {
			copy(s.vertices[owner], ends[n+k])
			s.values[owner] = values[n+k]
		}
	}
}
