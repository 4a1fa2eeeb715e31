// Package trust finds and sizes the steps of a trust-region method on quadratic models.
package trust

import (
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

const (
	normalFraction = 0.8 // of the radius, for the step toward feasibility, as in Byrd and Omojokun's method
	// The softness of rows that must all but hold, of those that may contradict one another, and of those out of reach.
	nearlyHard = 1e-9
	firm       = 1e-6
	yielding   = 1e-3
	// Binding rows get this many times the Hessian's size as curvature across them, which makes the program convex.
	augmentation = 100.0
	// The second-order correction is repeated this many times, or until it moves by less than that many radii.
	corrections   = 3
	minCorrection = 1e-8
	flatRow       = 1e-200 // the change of a constraint over one radius below which no step changes it
	tiny          = 1e-300 // keeps a divisor from being 0
)

// Subproblem finds the SQP step that is best for some models within a radius, the task's bounds and its grids.
// Its programs are in radii, and every row has a normal of length 1.
type Subproblem struct {
	Cuts []*Cut // further linear constraints, which the caller may change between steps

	// What [Subproblem.Solve] found.
	Step        []float64
	Corrected   []float64 // the step after a second-order correction, which moves it back onto curved constraints
	Multipliers []float64 // of each constraint
	Slopes      []float64 // the length of each constraint's gradient
	OutOfReach  bool      // the constraints cannot be met within the radius

	task   *states.Task
	local  *surrogate.Local
	solver qp.Solver
	radius float64
	grid

	rows    []qp.Row  // the constraints, then the bounds and the rest
	allowed []float64 // the violation of each constraint that the step may leave

	// scratch
	otherRows                             []qp.Row
	correctedSlopes, gradient, normal, at []float64
	hessian                               linear.Matrix
}

// NewSubproblem returns one that reads the models afresh for each step. Their number must not change.
// Of the task it uses only the bounds and the grids.
func NewSubproblem(task *states.Task, local *surrogate.Local) *Subproblem {
	n := task.Dimension()
	variables := linear.Zeros(5, n)
	constraints := linear.Zeros(4, len(local.Models)-1)
	return &Subproblem{
		task: task, local: local, grid: newGrid(task), hessian: linear.Zeros(n, n),
		Slopes: constraints[0], correctedSlopes: constraints[1], allowed: constraints[2], Multipliers: constraints[3],
		Step: variables[0], Corrected: variables[1], gradient: variables[2], normal: variables[3], at: variables[4],
	}
}

// Solve finds the step for a radius. The multipliers are those of the last step, or zeros.
func (p *Subproblem) Solve(radius float64, multipliers []float64) {
	p.radius = radius
	copy(p.Multipliers, multipliers)
	clear(p.Step)
	p.rows = p.linearise(p.rows, p.Slopes, p.Step)
	if p.forced >= 0 {
		p.rows = p.pin(p.rows, p.forced, p.forcedMove)
	}
	firstCut := len(p.rows)
	p.rows = p.appendCuts(p.rows, p.Step, 0, radius)
	p.relax()
	p.minimize()
	if len(p.Multipliers) > 0 || p.anyBinds() {
		p.minimize() // now that the multipliers and the binding rows are known
	}
	for j, cut := range p.Cuts {
		cut.Binds = p.rows[firstCut+j].Binds()
	}
	if len(p.stepped) > 0 {
		p.round()
	}
	copy(p.Corrected, p.Step)
	if len(p.Multipliers) > 0 {
		p.correct()
	}
}

func (p *Subproblem) anyBinds() bool {
	for i := range p.rows {
		if p.rows[i].Binds() {
			return true
		}
	}
	return false
}

// linearise returns the rows for a further step from d, and writes each constraint's slope there.
func (p *Subproblem) linearise(rows []qp.Row, slopes, d []float64) []qp.Row {
	rows = linear.Resize(rows, len(slopes))
	for k := range rows {
		q := &p.local.Models[k+1]
		normal := q.GradientAt(linear.Resize(rows[k].Normal, len(d)), d)
		value := p.local.Centre.Constraints[k] + (linear.Dot(q.Gradient, d)+linear.Dot(normal, d))/2
		slopes[k] = linear.Norm(normal)
		if slopes[k]*p.radius < flatRow {
			rows[k] = qp.Row{Normal: normal, Offset: -1} // it never binds
			continue
		}
		rows[k] = qp.Row{
			Normal: linear.Scale(normal, 1/slopes[k], normal), Offset: value / (slopes[k] * p.radius),
			Equal: k >= p.local.Inequalities, Soft: true,
		}
	}
	return p.local.AppendBounds(rows, p.task, p.local.At(p.at, d), p.radius, len(d))
}

// relax loosens the constraints to what a step of most of the radius can reach.
func (p *Subproblem) relax() {
	p.solver.Minimize(p.normal, nil, nil, p.rows, nearlyHard)
	p.OutOfReach = linear.Norm(p.normal) > normalFraction
	if p.OutOfReach {
		p.forgetMultipliers()
		p.solver.Minimize(p.normal, nil, nil, p.rows, yielding)
		linear.Scale(p.normal, min(1, normalFraction/linear.Norm(p.normal)), p.normal)
	}
	p.forgetMultipliers()
	for k := range p.allowed {
		row := &p.rows[k]
		p.allowed[k] = 0
		if left := row.Value(p.normal); row.Equal || left > 0 {
			row.Offset -= left
			p.allowed[k] = left * p.Slopes[k] * p.radius
		}
	}
}

func (p *Subproblem) forgetMultipliers() {
	for i := range p.rows {
		p.rows[i].Multiplier = 0
	}
}

// minimize takes the step that is best for the Lagrangian's model, within the rows and the radius.
func (p *Subproblem) minimize() {
	p.local.LagrangianHessian(p.hessian, p.radius, p.Multipliers)
	unit := p.local.Slope() + p.hessian.Norm() + tiny // of the objective, for each radius
	p.hessian.SetScaled(1/unit, p.hessian)
	linear.Scale(p.gradient, 1/unit, p.local.Models[0].Gradient)
	across := augmentation * p.hessian.Norm()
	for i := range p.rows {
		// Rounding may have to leave an inequality, so it must not be tied to one.
		if row := &p.rows[i]; row.Equal || row.Binds() && len(p.stepped) == 0 {
			p.hessian.AddOuter(across, row.Normal, row.Normal)
			linear.AddScaled(p.gradient, across*row.Offset, row.Normal)
		}
	}
	p.solver.MinimizeInBall(p.Step, p.hessian, p.gradient, p.rows)
	linear.Scale(p.Step, p.radius, p.Step)
	for k := range p.Multipliers {
		p.Multipliers[k] = 0
		if p.rows[k].Binds() {
			p.Multipliers[k] = p.rows[k].Multiplier * unit / p.Slopes[k]
		}
	}
}

// correct moves Corrected back onto the curved models of the constraints that bind.
func (p *Subproblem) correct() {
	for range corrections {
		p.otherRows = p.linearise(p.otherRows, p.correctedSlopes, p.Corrected)
		for k, allowed := range p.allowed {
			if row := &p.otherRows[k]; row.Soft {
				row.Offset -= allowed / (p.correctedSlopes[k] * p.radius)
				row.Equal = row.Equal || p.rows[k].Binds()
			}
		}
		for _, i := range p.stepped {
			p.otherRows = p.pin(p.otherRows, i, 0)
		}
		p.solver.Minimize(p.normal, nil, nil, p.otherRows, nearlyHard)
		linear.AddScaled(p.Corrected, p.radius, p.normal)
		if !(linear.Norm(p.normal) > minCorrection) {
			return
		}
	}
}
