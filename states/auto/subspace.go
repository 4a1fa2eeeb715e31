package auto

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/feasible"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// subspace is the points that differ from a base point in some of the variables only.
type subspace struct {
	base      *problem.Point
	variables []int // that may move, in order
}

func newSubspace(base *problem.Point, moves func(i int) bool) subspace {
	s := subspace{base: base.Clone()}
	for i := range base.X {
		if moves(i) {
			s.variables = append(s.variables, i)
		}
	}
	return s
}

// restrict turns a handover in all the variables into one that begins at the base and stays in the subspace.
func (s subspace) restrict(whole merit.Handover) merit.Handover {
	h := whole
	h.Task = whole.Task.Over(s.base.X, func(i int) bool {
		_, moves := slices.BinarySearch(s.variables, i)
		return moves
	})
	h.Task = feasible.GuardPart(h.Task)
	h.Start = s.base.Clone()
	h.Start.X = slices.Clone(h.Task.Start)
	h.Scales = nil
	for _, i := range s.variables {
		h.Scales = append(h.Scales, whole.Scales[i])
	}
	return h
}

// expand returns a point of the subspace in all the variables.
func (s subspace) expand(p *problem.Point) *problem.Point {
	whole := p.Clone()
	whole.X = slices.Clone(s.base.X)
	for k, i := range s.variables {
		whole.X[i] = p.X[k]
	}
	return whole
}
