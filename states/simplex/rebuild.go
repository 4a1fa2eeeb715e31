package simplex

import "github.com/fsmrun/fsmrun/engine"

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

// clip moves x inside the box, and reports whether it had to.
func (s *simplex) clip(x []float64) (moved bool) {
	moved = s.task.Clip(x)
	s.metBound = s.metBound || moved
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

// Rebuild makes a new simplex at the best point. The edge of a stepped variable goes to the better of the point's
// two neighbours on the grid, so the search cannot end while one of them is better than it.
func (s *simplex) Rebuild() engine.Event {
	copy(s.builtAt, s.x)
	s.builtValue = s.fx
	s.metBound = false
	s.measured = false
	s.rebuilds++
	s.layOut(rebuiltShare)
	below := s.movedValues
	s.task.Values(s.turnSteppedEdges(-1), below)
	s.turnSteppedEdges(1)
	s.values[0] = s.fx
	s.task.Values(s.vertices[1:], s.values[1:])
	s.turnBackWhereBetter(below)
	s.renewed()
	s.rank()
	return engine.Done
}

// turnSteppedEdges makes the edge of each stepped variable one step long in that sense, and returns their ends.
func (s *simplex) turnSteppedEdges(sense float64) [][]float64 {
	s.moved = s.moved[:0]
	for axis, spacing := range s.task.Step {
		if spacing > 0 {
			s.vertices[axis+1][axis] = s.x[axis] + sense*spacing
			s.moved = append(s.moved, s.vertices[axis+1])
		}
	}
	return s.moved
}

// turnBackWhereBetter is given the value one step below x in each stepped variable.
func (s *simplex) turnBackWhereBetter(below []float64) {
	for axis, spacing := range s.task.Step {
		if spacing == 0 {
			continue
		}
		x := s.x[axis]
		lower := s.task.Lower[axis]
		if x == s.task.Upper[axis] || x > lower && below[0] < s.values[axis+1] {
			s.vertices[axis+1][axis] = max(x-spacing, lower)
			s.values[axis+1] = below[0]
		}
		below = below[1:]
	}
}
