package trust

import (
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

// NoCut is the index of no cut.
const NoCut = -1

// Cut is a half-space that steps must keep out of, in the variables' own units.
type Cut struct {
	Point     []float64 // on its plane
	Normal    []float64 // points into it
	TiltError float64   // the likely error of the normal as an angle, by which steps keep away from the plane
	Binds     bool      // it held the last step back
}

// appendCuts appends a row for each cut, for a further step from d. That must keep the room from the plane, and allow
// for the error of its tilt over the length.
func (p *Subproblem) appendCuts(rows []qp.Row, d []float64, room, length float64) []qp.Row {
	for _, cut := range p.Cuts {
		last := len(rows)
		rows = linear.Resize(rows, last+1)
		normal := p.local.Basis.ApplyTransposed(linear.Resize(rows[last].Normal, len(d)), cut.Normal)
		linear.Scale(normal, 1/linear.Norm(normal), normal)
		away := linear.Sum(p.at, d, -1, p.local.StepTo(p.at, cut.Point))
		beyond := linear.Dot(normal, away) + cut.TiltError*linear.Norm(away) + (room + cut.TiltError*length)
		rows[last] = qp.Row{Normal: normal, Offset: beyond / p.radius, Soft: true}
	}
	return rows
}

// KeepClear moves the step d as little as it can to be the room away from every cut and bound, and by at most the
// radius of the last step. It goes as far beyond the cut of index through, unless that is [NoCut].
func (p *Subproblem) KeepClear(d []float64, room float64, through int) {
	rows := p.appendCuts(p.otherRows[:0], d, room, 0)
	if through != NoCut {
		rows[through].Equal = true
		rows[through].Offset -= 2 * room / p.radius
	}
	rows = p.local.AppendBounds(rows, p.task, p.local.At(p.at, d), p.radius, len(d))
	for i := len(p.Cuts); i < len(rows); i++ {
		rows[i].Offset += room / p.radius
		rows[i].Soft = true
	}
	p.solver.Minimize(p.normal, nil, nil, rows, firm)
	linear.AddScaled(d, p.radius*min(1, 1/linear.Norm(p.normal)), p.normal)
	p.otherRows = rows
}
