package trust

import (
	"cmp"
	"slices"

	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

const (
	// The stepped variables are rounded in at most this many groups, after each of which the rest is solved again.
	roundingGroups = 12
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
func (p *Subproblem) round() {
	coarseness := func(i int) float64 { return p.task.Step[i] / linear.Norm(p.local.Basis[i]) }
	slices.SortFunc(p.stepped, func(i, j int) int { return cmp.Compare(coarseness(j), coarseness(i)) })
	from := p.local.Centre.X
	for group := range slices.Chunk(p.stepped, 1+(len(p.stepped)-1)/roundingGroups) {
		p.task.Snap(p.local.Place(p.at, from, 1, p.Step))
		for _, i := range group {
			p.rows = p.pin(p.rows, i, p.at[i]-from[i])
		}
		if p.solver.Revise(p.normal, p.hessian, p.gradient, p.rows, firm) {
			linear.Scale(p.Step, p.radius, p.normal)
		}
	}
}

// pin appends the row that makes a step move variable i by just that much.
func (p *Subproblem) pin(rows []qp.Row, i int, move float64) []qp.Row {
	axis := p.local.Basis[i]
	last := len(rows)
	length := linear.Norm(axis)
	rows = linear.Resize(rows, last+1)
	normal := linear.Scale(linear.Resize(rows[last].Normal, len(axis)), 1/length, axis)
	rows[last] = qp.Row{Normal: normal, Offset: -move / (length * p.radius), Equal: true}
	return rows
}

// HasGrid reports whether any variable is stepped.
func (g *grid) HasGrid() bool { return len(g.stepped) > 0 }

// Force makes every later step move variable i by just that much, in its own units. An i of -1 ends that.
func (g *grid) Force(i int, move float64) {
	g.forced = i
	g.forcedMove = move
}
