package auto

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
)

// The moves of several steps go up to this 1-norm, and a search tries that many times n+1 of them from one point.
// That covers every pair of up to 15 variables.
const (
	maxMoveNorm    = 5
	movesAllowance = 30
	movesBatch     = 4
)

// move changes some stepped variables, each by a whole number of steps.
type move []stride

type stride struct{ variable, steps int }

// compoundMoves lists up to limit moves of more than one step in those variables, the shortest first.
func compoundMoves(variables []int, limit int) (moves []move) {
	var complete func(begun move, free []int, left int)
	complete = func(begun move, free []int, left int) {
		if left == 0 {
			moves = append(moves, slices.Clone(begun))
			return
		}
		for k, variable := range free {
			for steps := -left; steps <= left && len(moves) < limit; steps++ {
				if steps != 0 {
					complete(append(begun, stride{variable, steps}), free[k+1:], left-max(steps, -steps))
				}
			}
		}
	}
	for norm := 2; norm <= maxMoveNorm; norm++ {
		complete(nil, variables, norm)
	}
	return moves
}

// listMoves shuffles the variables, so that a list that is cut short does not always leave out the same ones.
func (z *IntegerSearch) listMoves() {
	variables := slices.DeleteFunc(z.task.Random.Perm(len(z.scales)), func(i int) bool { return z.task.Step[i] == 0 })
	z.moves = compoundMoves(variables, movesAllowance*(len(z.scales)+1))
}

// place returns the anchor after a move, or nil if that leaves the box. The continuous variables follow each step as
// they did when they settled after a hop.
func (z *IntegerSearch) place(m move) *problem.Point {
	anchor := z.anchor.point.X
	x := slices.Clone(anchor)
	for _, s := range m {
		i := s.variable
		step := z.task.Step[i]
		x[i] += float64(s.steps) * step
		if x[i] < z.task.Lower[i]-step/2 || x[i] > z.task.Upper[i]+step/2 {
			return nil
		}
		size := max(s.steps, -s.steps)
		for j, v := range z.settled[stride{i, s.steps / size}] {
			if z.task.Step[j] == 0 {
				x[j] += float64(size) * (v - anchor[j])
			}
		}
	}
	return &problem.Point{X: x}
}

// Combine tries the next few moves of several steps from the anchor. They follow a valley that runs across the axes,
// and get over a ridge that is one step wide. A restart that is behind does without them.
func (z *IntegerSearch) Combine() engine.Event {
	var points []*problem.Point
	for len(z.moves) > 0 && len(points) < max(movesBatch, z.task.Jobs) {
		if p := z.place(z.moves[0]); p != nil {
			points = append(points, p)
		}
		z.moves = z.moves[1:]
	}
	if len(points) == 0 || z.owner.behind() {
		return NoneLeft
	}
	z.task.EvaluateAll(points)
	for _, p := range points {
		if z.merit.Beats(p, z.point) {
			z.point = p
		}
	}
	if z.point == z.anchor.point {
		return NoBetter
	}
	z.held = false
	return Better
}

// Extend tries twice the move from the anchor that has just paid.
func (z *IntegerSearch) Extend() engine.Event {
	p := z.point.Clone()
	for i, v := range z.anchor.point.X {
		p.X[i] += p.X[i] - v
	}
	z.task.Evaluate(p)
	if !z.merit.Beats(p, z.point) || z.merit.Unbounded(p) {
		return NoBetter
	}
	z.point = p
	return Better
}
