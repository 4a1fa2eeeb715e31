package bundle

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

const (
	// A cut is lowered by at least this share of the metric's term at its distance, so that far ones count less.
	locality = 0.04
	// However soft the metric is, a step as long as the last costs this share of the last hope. Along a sharp valley
	// it softens without end, and the program would become singular.
	minCurvature = 1e-5
	// The solver needs some curvature in the heights too.
	heightCurvature = 1e-6
)

// program is the subproblem. Its unknowns are the step, in units of the last one, and two heights, in units of the
// last hope: that of the objective's highest cut, and the price of the largest violation that the cuts foresee.
// It minimises their sum and the metric's term.
type program struct {
	planes []plane
	shifts []float64 // added to each constraint, for its curvature along the step

	rows               []qp.Row
	factor             linear.Cholesky
	solver             qp.Solver
	solution, gradient []float64
}

// plane is one output of one cut, as it stands at the centre.
type plane struct {
	cut    *cut
	output int
	slope  []float64
	side   float64 // -1 for the underside of an equality
	drop   float64 // below the output's value at the centre
	norm   float64 // of its row before scaling
}

// layPlanes lowers each cut so that it lies below the centre, although the function need not be convex.
// An old plane that overstates an inequality is left out, and an equality has only its plane at the centre.
func (s *Search) layPlanes() {
	p := &s.program
	task := s.run.Task
	p.planes = p.planes[:0]
	clear(p.shifts)
	fresh := false // the cut is no older than the centre
	for _, c := range s.cuts {
		fresh = fresh || c == s.anchor
		back := s.frame.Offset(s.work[0], s.centre().X, c.x)
		far := locality * s.metric.Form(back)
		for o := range 1 + task.Inequalities {
			value, slope := c.carry(o, back)
			if drop := s.centre().Output(o) - value; o == 0 || fresh || drop >= 0 {
				p.planes = append(p.planes, plane{cut: c, output: o, slope: slope, side: 1, drop: max(math.Abs(drop), far/s.weight(o))})
			}
		}
	}
	for o := 1 + task.Inequalities; o < len(s.anchor.values); o++ {
		for _, side := range [...]float64{1, -1} {
			p.planes = append(p.planes, plane{cut: s.anchor, output: o, slope: s.anchor.slopes[o], side: side})
		}
	}
}

// weight returns what a unit of an output adds to the merit.
func (s *Search) weight(o int) float64 {
	if o == 0 {
		return 1
	}
	return s.penalty.price * s.penalty.weights[o-1]
}

// solve writes the step, and returns the rise of the objective and the violation that the cuts foresee for it.
func (s *Search) solve(step []float64) (rise, violation float64, ok bool) {
	p := &s.program
	k := len(step)
	if !s.factorise() {
		return 0, 0, false
	}
	s.layRows()
	p.solution = linear.Resize(p.solution, k+2)
	p.gradient = linear.Resize(p.gradient, k+2)
	clear(p.gradient)
	p.gradient[k] = 1
	p.gradient[k+1] = 1
	p.solver.Minimize(p.solution, &p.factor, p.gradient, p.rows, 0)
	linear.Scale(step, s.length, p.solution[:k])
	s.readMultipliers()
	rise = math.Inf(-1)
	for _, plane := range p.planes {
		if height := s.height(plane) + plane.side*linear.Dot(plane.slope, step); plane.output == 0 {
			rise = max(rise, height)
		} else {
			violation = max(violation, s.penalty.weights[plane.output-1]*height)
		}
	}
	return rise, violation, linear.Finite(rise + violation + linear.Norm(step))
}

// height returns a plane's value at the centre. The objective's is counted from the centre's.
func (s *Search) height(p plane) float64 {
	if p.output == 0 {
		return -p.drop
	}
	return p.side*(s.centre().Output(p.output)+s.program.shifts[p.output]) - p.drop
}

func (s *Search) factorise() bool {
	p := &s.program
	k := len(s.step)
	p.factor.Truncate(0)
	unit := s.length * s.length / s.hope
	row := linear.Resize(p.gradient, k+2)
	for i, full := range s.metric {
		if !p.factor.Append(linear.Scale(row[:i], unit, full[:i]), unit*full[i]+minCurvature, minCurvature) {
			return false
		}
	}
	clear(row)
	p.gradient = row
	return p.factor.Append(row[:k], heightCurvature, 0) && p.factor.Append(row[:k+1], heightCurvature, 0)
}

// layRows writes a row for each plane, one that keeps the violation from being negative, and the bounds.
func (s *Search) layRows() {
	p := &s.program
	k := len(s.step)
	p.rows = linear.Resize(p.rows, len(p.planes)+1)
	for i := range p.rows {
		p.rows[i] = qp.Row{Normal: linear.Resize(p.rows[i].Normal, k+2)}
		clear(p.rows[i].Normal)
	}
	for i := range p.planes {
		plane := &p.planes[i]
		row := &p.rows[i]
		weight := s.weight(plane.output) / s.hope
		linear.Scale(row.Normal[:k], plane.side*weight*s.length, plane.slope)
		row.Normal[k+min(plane.output, 1)] = -1
		plane.norm = linear.Norm(row.Normal)
		linear.Scale(row.Normal, 1/plane.norm, row.Normal)
		row.Offset = weight * s.height(*plane) / plane.norm
		row.Multiplier = max(0, plane.side*plane.cut.pulls[plane.output]) * plane.norm
	}
	p.rows[len(p.planes)].Normal[k+1] = -1
	p.rows = s.frame.AppendBounds(p.rows, s.run.Task, s.centre().X, s.length, k+2)
}

func (s *Search) readMultipliers() {
	clear(s.penalty.multipliers)
	for _, c := range s.cuts {
		clear(c.pulls)
	}
	for i, plane := range s.program.planes {
		pull := plane.side * s.program.rows[i].Multiplier / plane.norm
		plane.cut.pulls[plane.output] += pull
		if plane.output > 0 {
			s.penalty.multipliers[plane.output-1] += pull * s.weight(plane.output)
		}
	}
}
