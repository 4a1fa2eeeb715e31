package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

const (
	// The stepped variables are rounded in at most this many groups, after each of which the rest is solved again.
	roundingGroups = 12
	// The others may move this many times as far as a variable that is made to.
	besideReach = 3.0
)

// grid is what the subproblem needs for stepped variables.
type grid struct {
	stepped    []int
	forced     int // a variable that must move by forcedMove, or -1
	forcedMove float64
}

func newGrid(task *states.Task) grid {
	g := grid{forced: -1}
	for i, step := range task.Step {
		if step > 0 {
			g.stepped = append(g.stepped, i)
		}
	}
	return g
}

// round puts the stepped variables on their grids, the coarsest first, and lets the others make up for each.
func (p *subproblem) round() {
	coarseness := func(i int) float64 { return p.task.Step[i] / linear.Norm(p.near.Basis[i]) }
	slices.SortFunc(p.stepped, func(i, j int) int { return cmp.Compare(coarseness(j), coarseness(i)) })
	from := p.near.centre.X
	for group := range slices.Chunk(p.stepped, 1+(len(p.stepped)-1)/roundingGroups) {
		p.task.Snap(p.near.Place(p.at, from, 1, p.step))
		for _, i := range group {
			p.rows = p.pin(p.rows, i, p.at[i]-from[i])
		}
		if p.solver.Revise(p.normal, p.hessian, p.gradient, p.rows, firm) {
			linear.Scale(p.step, p.radius, p.normal)
		}
	}
}

// pin appends the row that makes a step move variable i by just that much.
func (p *subproblem) pin(rows []qp.Row, i int, move float64) []qp.Row {
	axis := p.near.Basis[i]
	last := len(rows)
	length := linear.Norm(axis)
	rows = linear.Resize(rows, last+1)
	normal := linear.Scale(linear.Resize(rows[last].Normal, len(axis)), 1/length, axis)
	rows[last] = qp.Row{Normal: normal, Offset: -move / (length * p.radius), Equal: true}
	return rows
}

// Beside returns the point that the models like best among those in which variable i differs from p's by move, and
// the gain in merit that they expect there. It makes p the centre, so it is for a search that has ended.
func (s *Search) Beside(p *problem.Point, i int, move float64) (x []float64, gain float64) {
	if !slices.Equal(p.X, s.centre().X) {
		s.near.moveTo(s.near.add(p))
	}
	s.sub.forced = i
	s.sub.forcedMove = move
	s.sub.solve(besideReach*math.Abs(move)/linear.Norm(s.near.Basis[i]), s.multipliers)
	s.choose(s.step)
	return s.near.Place(make([]float64, s.n), p.X, 1, s.step), s.merit.Of(p) - s.expected(s.step)
}
