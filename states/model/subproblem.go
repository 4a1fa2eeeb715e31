package model

import (
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

const (
	normalShare = 0.8 // of the radius, for the step toward feasibility
	// The softness of rows that must all but hold, of those that may contradict one another, and of those out of reach.
	nearlyHard = 1e-9
	firm       = 1e-6
	yielding   = 1e-3
	// Binding rows get this many times the Hessian's size as curvature across them, which makes the program convex.
	stiffness = 100.0
	// The step is moved back onto the curved constraints this many times, or until it moves by less than that many radii.
	corrections   = 3
	minCorrection = 1e-8
	flatRow       = 1e-200 // the change of a constraint over one radius below which no step changes it
)

// subproblem finds trust-region steps. Its programs are in radii, and every row has a normal of length 1.
type subproblem struct {
	task   *states.Task
	near   *surrogate
	solver qp.Solver
	radius float64
	walls  []*wall
	grid

	rows, bentRows     []qp.Row  // the constraints, then the bounds and the rest: at the centre, and at the step
	slopes, bentSlopes []float64 // of each constraint's model, there
	allowed            []float64 // the violation of each constraint that the step may leave
	outOfReach         bool      // the constraints cannot be met within the radius
	multipliers        []float64 // of the last solution
	step, bent         []float64 // the solution, and the same moved back onto the curved constraints

	gradient, normal, at []float64 // scratch
	hessian              linear.Matrix
}

func newSubproblem(task *states.Task, near *surrogate) *subproblem {
	n := task.Dimension()
	m := len(near.models) - 1
	variables := linear.Zeros(5, n)
	constraints := linear.Zeros(4, m)
	return &subproblem{
		task: task, near: near, grid: newGrid(task), hessian: linear.Zeros(n, n),
		slopes: constraints[0], bentSlopes: constraints[1], allowed: constraints[2], multipliers: constraints[3],
		step: variables[0], bent: variables[1], gradient: variables[2], normal: variables[3], at: variables[4],
	}
}

// solve sets step, bent, slopes and multipliers for a radius, given the multipliers of the last step.
func (p *subproblem) solve(radius float64, multipliers []float64) {
	p.radius = radius
	copy(p.multipliers, multipliers)
	clear(p.step)
	p.rows = p.linearise(p.rows, p.slopes, p.step)
	if p.forced >= 0 {
		p.rows = p.pin(p.rows, p.forced, p.forcedMove)
	}
	firstWall := len(p.rows)
	p.rows = p.appendWalls(p.rows, p.step, tiltError*radius)
	p.relax()
	p.minimize()
	if len(p.multipliers) > 0 || p.anyBinds() {
		p.minimize() // now that the multipliers and the binding rows are known
	}
	for j, w := range p.walls {
		w.binds = p.rows[firstWall+j].Binds()
	}
	if len(p.stepped) > 0 {
		p.round()
	}
	copy(p.bent, p.step)
	if len(p.multipliers) > 0 {
		p.correct()
	}
}

func (p *subproblem) anyBinds() bool {
	for i := range p.rows {
		if p.rows[i].Binds() {
			return true
		}
	}
	return false
}

// linearise returns the rows for a further step from d, and writes each constraint's slope there.
func (p *subproblem) linearise(rows []qp.Row, slopes, d []float64) []qp.Row {
	rows = linear.Resize(rows, len(slopes))
	for k := range rows {
		q := &p.near.models[k+1]
		normal := q.slope(linear.Resize(rows[k].Normal, len(d)), d)
		value := p.near.centre.Constraints[k] + (linear.Dot(q.gradient, d)+linear.Dot(normal, d))/2
		slopes[k] = linear.Norm(normal)
		if slopes[k]*p.radius < flatRow {
			rows[k] = qp.Row{Normal: normal, Offset: -1} // it never binds
			continue
		}
		rows[k] = qp.Row{
			Normal: linear.Scale(normal, 1/slopes[k], normal), Offset: value / (slopes[k] * p.radius),
			Equal: k >= p.task.Inequalities, Soft: true,
		}
	}
	return p.near.AppendBounds(rows, p.task, p.near.Place(p.at, p.near.centre.X, 1, d), p.radius, len(d))
}

// relax loosens the constraints to what a step of most of the radius can reach.
func (p *subproblem) relax() {
	p.solver.Minimize(p.normal, nil, nil, p.rows, nearlyHard)
	p.outOfReach = linear.Norm(p.normal) > normalShare
	if p.outOfReach {
		p.forgetMultipliers()
		p.solver.Minimize(p.normal, nil, nil, p.rows, yielding)
		linear.Scale(p.normal, min(1, normalShare/linear.Norm(p.normal)), p.normal)
	}
	p.forgetMultipliers()
	for k := range p.allowed {
		row := &p.rows[k]
		p.allowed[k] = 0
		if left := row.Value(p.normal); row.Equal || left > 0 {
			row.Offset -= left
			p.allowed[k] = left * p.slopes[k] * p.radius
		}
	}
}

func (p *subproblem) forgetMultipliers() {
	for i := range p.rows {
		p.rows[i].Multiplier = 0
	}
}

// minimize takes the step that is best for the Lagrangian's model, within the rows and the radius.
func (p *subproblem) minimize() {
	p.near.lagrangian(p.hessian, p.radius, p.multipliers)
	unit := p.near.slope() + p.hessian.Norm() + tiny // of the objective, for each radius
	p.hessian.SetScaled(1/unit, p.hessian)
	linear.Scale(p.gradient, 1/unit, p.near.models[0].gradient)
	across := stiffness * p.hessian.Norm()
	for i := range p.rows {
		// Rounding may have to leave an inequality, so it must not be tied to one.
		if row := &p.rows[i]; row.Equal || row.Binds() && len(p.stepped) == 0 {
			p.hessian.AddOuter(across, row.Normal, row.Normal)
			linear.AddScaled(p.gradient, across*row.Offset, row.Normal)
		}
	}
	p.solver.MinimizeInBall(p.step, p.hessian, p.gradient, p.rows)
	linear.Scale(p.step, p.radius, p.step)
	for k := range p.multipliers {
		p.multipliers[k] = 0
		if p.rows[k].Binds() {
			p.multipliers[k] = p.rows[k].Multiplier * unit / p.slopes[k]
		}
	}
}

// correct moves bent back onto the curved models of the constraints that bind.
func (p *subproblem) correct() {
	for range corrections {
		p.bentRows = p.linearise(p.bentRows, p.bentSlopes, p.bent)
		for k, allowed := range p.allowed {
			if row := &p.bentRows[k]; row.Soft {
				row.Offset -= allowed / (p.bentSlopes[k] * p.radius)
				row.Equal = row.Equal || p.rows[k].Binds()
			}
		}
		for _, i := range p.stepped {
			p.bentRows = p.pin(p.bentRows, i, 0)
		}
		p.solver.Minimize(p.normal, nil, nil, p.bentRows, nearlyHard)
		linear.AddScaled(p.bent, p.radius, p.normal)
		if !(linear.Norm(p.normal) > minCorrection) {
			return
		}
	}
}
