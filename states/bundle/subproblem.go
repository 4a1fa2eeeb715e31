package bundle

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/part"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

// These values are our own choice.
const (
	// γ of Kiwiel's subgradient locality measure, max(|linearisation error|, γ·distance²), with the distance in the metric.
	locality = 0.04
	// However soft the metric is, a step as long as the last costs this fraction of the last predicted reduction.
	// Along a sharp valley it softens without end, and the program would become singular.
	minCurvature = 1e-5
	// The solver needs some curvature in the two epigraph variables too.
	epigraphCurvature = 1e-6

	// A step must take this fraction off the violation, or else the penalty rises, at most so many times in an iteration.
	minViolationFall = 0.3
	maxRaises        = 2
	// The relative error of a solution.
	solverError = 1e-6
)

// step is a solution of the subproblem, in the frame.
type step struct {
	d         []float64
	length    float64
	predicted float64 // the reduction of the merit, according to the cuts
}

// subproblem is the quadratic program
//
//	minimise v + w + ½·dᵀB·d, subject to the bounds and, for each cut j and constraint k,
//	v ≥ gⱼᵀd − βⱼ,  w ≥ ρ·weightₖ·(cₖ + aⱼₖᵀd − βⱼₖ),  w ≥ 0.
//
// It is solved with d in units of the last step's length, and v and w in units of its predicted reduction.
type subproblem struct {
	task    *states.Task
	frame   merit.Frame
	centre  *problem.Point
	bundle  *bundle
	metric  linear.Matrix
	penalty *penalty

	planes []plane
	shifts []float64 // added to each output by a second-order correction

	rows                               []qp.Row
	factor                             linear.Cholesky
	solver                             qp.Solver
	solution, cost, offset, hessianRow []float64
}

// plane is one output of one cut, as it stands at the centre.
type plane struct {
	cut      *cut
	output   int
	gradient []float64
	side     float64 // -1 for the underside of an equality
	beta     float64 // the locality measure: how far it lies below the output's value at the centre
	norm     float64 // of its row before scaling
}

func newSubproblem(run *part.Run, frame merit.Frame, b *bundle, metric linear.Matrix, penalty *penalty) subproblem {
	n := len(metric)
	p := subproblem{
		task: run.Task, frame: frame, centre: run.Point, bundle: b, metric: metric, penalty: penalty,
		shifts: make([]float64, 1+len(penalty.weights)), offset: make([]float64, n),
		solution: make([]float64, n+2), cost: make([]float64, n+2), hessianRow: make([]float64, n+2),
	}
	p.cost[n] = 1
	p.cost[n+1] = 1
	return p
}

// propose writes the next direction into last.d, and returns its predicted reduction. It raises the penalty while the
// step does too little for feasibility, like the steering rules of Byrd, Nocedal and Waltz (2008).
func (p *subproblem) propose(last step) (predicted float64, ok bool) {
	p.layPlanes()
	before := p.penalty.violation(p.centre)
	rise, after, ok := p.solve(last.d, last)
	for raises := 0; ok && raises < maxRaises; raises++ {
		leavesTooMuch := after > (1-minViolationFall)*before+solverError*linear.Norm(last.d)
		costsTooMuch := before > after && rise > p.penalty.rho*(before-after)/penaltyMargin
		if !leavesTooMuch && !costsTooMuch {
			break
		}
		p.penalty.setRho(penaltyRise * p.penalty.rho)
		rise, after, ok = p.solve(last.d, last)
	}
	return p.penalty.rho*(before-after) - rise, ok
}

// correct returns the second-order correction of a step that reached the trial: the solution with each constraint
// shifted by what its linearisation missed. It returns nil if that is no small change.
func (p *subproblem) correct(tried step, trial *problem.Point) []float64 {
	for k, c := range trial.Constraints {
		p.shifts[1+k] = c - p.centre.Constraints[k] - linear.Dot(p.bundle.anchor.gradients[1+k], tried.d)
	}
	d := make([]float64, len(tried.d))
	if _, _, ok := p.solve(d, tried); ok && linear.Distance(d, tried.d) < tried.length {
		return d
	}
	return nil
}

// layPlanes lowers each cut so that it lies below the centre, although the function need not be convex.
// An old plane that overstates an inequality is left out, and an equality has only its plane at the centre.
func (p *subproblem) layPlanes() {
	anchor := p.bundle.anchor
	p.planes = p.planes[:0]
	clear(p.shifts)
	fresh := false // the cut is no older than the anchor
	for _, c := range p.bundle.cuts {
		fresh = fresh || c == anchor
		toCentre := p.frame.Offset(p.offset, p.centre.X, c.x)
		minBeta := locality * p.metric.Form(toCentre)
		for o := range 1 + p.task.Inequalities {
			value, gradient := c.predict(o, toCentre)
			if alpha := p.centre.Output(o) - value; o == 0 || fresh || alpha >= 0 {
				beta := max(math.Abs(alpha), minBeta/p.penalty.weight(o))
				p.planes = append(p.planes, plane{cut: c, output: o, gradient: gradient, side: 1, beta: beta})
			}
		}
	}
	for o := 1 + p.task.Inequalities; o < len(anchor.values); o++ {
		for _, side := range [...]float64{1, -1} {
			p.planes = append(p.planes, plane{cut: anchor, output: o, gradient: anchor.gradients[o], side: side})
		}
	}
}

// solve writes d, and returns the rise of the objective and the violation that the cuts predict for it.
func (p *subproblem) solve(d []float64, unit step) (rise, violation float64, ok bool) {
	if !p.factorise(unit) {
		return 0, 0, false
	}
	p.layRows(unit)
	p.solver.Minimize(p.solution, &p.factor, p.cost, p.rows, 0)
	linear.Scale(d, unit.length, p.solution[:len(d)])
	p.readMultipliers()
	rise = math.Inf(-1)
	for _, plane := range p.planes {
		if height := p.height(plane) + plane.side*linear.Dot(plane.gradient, d); plane.output == 0 {
			rise = max(rise, height)
		} else {
			violation = max(violation, p.penalty.weights[plane.output-1]*height)
		}
	}
	return rise, violation, linear.Finite(rise + violation + linear.Norm(d))
}

// height returns a plane's value at the centre. The objective's is counted from the centre's.
func (p *subproblem) height(at plane) float64 {
	if at.output == 0 {
		return -at.beta
	}
	return at.side*(p.centre.Output(at.output)+p.shifts[at.output]) - at.beta
}

func (p *subproblem) factorise(unit step) bool {
	n := len(p.metric)
	row := p.hessianRow
	factor := unit.length * unit.length / unit.predicted
	p.factor.Truncate(0)
	for i, b := range p.metric {
		if !p.factor.Append(linear.Scale(row[:i], factor, b[:i]), factor*b[i]+minCurvature, minCurvature) {
			return false
		}
	}
	clear(row)
	return p.factor.Append(row[:n], epigraphCurvature, 0) && p.factor.Append(row[:n+1], epigraphCurvature, 0)
}

// layRows writes a row for each plane, one for w ≥ 0, and the bounds. The last multipliers are the solver's warm start.
func (p *subproblem) layRows(unit step) {
	n := len(p.metric)
	p.rows = p.rows[:0]
	for i := range p.planes {
		p.rows = qp.AppendRow(p.rows, n+2)
		plane := &p.planes[i]
		row := &p.rows[i]
		weight := p.penalty.weight(plane.output) / unit.predicted
		linear.Scale(row.Normal[:n], plane.side*weight*unit.length, plane.gradient)
		row.Normal[n+min(plane.output, 1)] = -1
		plane.norm = linear.Norm(row.Normal)
		linear.Scale(row.Normal, 1/plane.norm, row.Normal)
		row.Offset = weight * p.height(*plane) / plane.norm
		row.Multiplier = max(0, plane.side*plane.cut.multipliers[plane.output]) * plane.norm
	}
	p.rows = qp.AppendRow(p.rows, n+2)
	p.rows[len(p.planes)].Normal[n+1] = -1
	p.rows = p.frame.AppendBounds(p.rows, p.task, p.centre.X, unit.length, n+2)
}

// readMultipliers gives each cut its multipliers, and the penalty their sums for each constraint.
func (p *subproblem) readMultipliers() {
	clear(p.penalty.multipliers)
	for _, c := range p.bundle.cuts {
		clear(c.multipliers)
	}
	for i, plane := range p.planes {
		multiplier := plane.side * p.rows[i].Multiplier / plane.norm
		plane.cut.multipliers[plane.output] += multiplier
		if plane.output > 0 {
			p.penalty.multipliers[plane.output-1] += multiplier * p.penalty.weight(plane.output)
		}
	}
}
