package composite

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/expansion"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

const (
	normalFraction = 0.8 // of the radius, for the step toward feasibility, as in Byrd and Omojokun's method
	// The softness of rows that must all but hold, and of those out of reach.
	nearlyHard = 1e-9
	yielding   = 1e-3
	// Binding rows get this many times the Hessian's size as curvature across them, which makes the program convex.
	augmentation = 100.0
	// Multipliers of constraints that the step cannot meet mean little, and may ask for at most this many slopes.
	maxPenaltyFactor = 10.0
	// The solver needs some curvature in every variable: these are for the epigraph variable, and as a share of its own,
	// for a variable that the radius does not limit.
	epigraphCurvature = 0.1
	ridge             = 1e-14
	tiny              = 1e-300 // keeps a divisor from being 0
)

// region is a ball in the coordinates of a frame, in which a step is sought.
type region struct {
	merit.Frame
	centre []float64
	radius float64
	origin []float64 // where the formula is expanded, in coordinates around the centre
	free   []bool    // the coordinates that the radius does not limit; nil if there are none
}

// subproblem finds the step that is best for the formula's expansion: an SQP step in which the convex kinks of the
// objective and the constraints are kept exactly. A kinked objective is replaced by an epigraph variable, and each
// kinked output by as many of its linear pieces as the solution needs (see cuts.go).
type subproblem struct {
	expansion.Expansion
	task  *states.Task
	order expansion.Order

	// What solve found.
	step        []float64 // from the origin
	changes     []float64 // what the step should add to the objective and to each constraint
	multipliers []float64 // 1 for the objective, and then those of the constraints
	slopes      []float64 // the length of each output's gradient
	unsolved    bool      // it ran out of cuts
	outOfReach  bool      // the constraints cannot be met within the radius

	region
	cuts         []cut
	bounds       int       // the rows that come before those of the cuts
	rows         []qp.Row  // in radii around the centre, with a last entry for the epigraph variable
	allowed      []float64 // the largest change of each constraint that the step may make
	hessian      linear.Matrix
	program      linear.Matrix // the Hessian as the solver sees it
	unit         float64       // of the objective, as the solver sees it
	epigraphUnit float64       // what the objective changes by over one radius
	solver       qp.Solver
	z, gradient  []float64 // the solver's variables and gradient
}

func newSubproblem(task *states.Task) *subproblem {
	n := task.Dimension()
	outputs := linear.Zeros(4, 1+task.Inequalities+task.Equalities)
	outputs[0][0] = 1
	return &subproblem{
		task: task, multipliers: outputs[0], changes: outputs[1], slopes: outputs[2], allowed: outputs[3],
		step: make([]float64, n), z: make([]float64, n+1), gradient: make([]float64, n+1),
		hessian: linear.Zeros(n, n), program: linear.Zeros(n+1, n+1),
	}
}

// weighOutputs makes the expansion's weighted sum the Lagrangian of the last multipliers, on the active sides.
func (p *subproblem) weighOutputs() {
	p.ClearWeights()
	p.AddWeights(p.multipliers, nil)
}

// solve finds the step. The expansion must have been seeded with the region's basis.
func (p *subproblem) solve(r region) {
	p.region = r
	p.unsolved = false
	p.firstCuts()
	p.relax()
	p.weighOutputs()
	p.Hessian(p.hessian, p.order)
	p.minimize(nil)
	if binding := p.bindingRows(); len(binding) > 0 { // now that the multipliers and the binding rows are known
		p.weighCuts()
		p.Hessian(p.hessian, p.order)
		p.minimize(binding)
	}
	p.changes[0] += p.hessian.Form(p.step) / 2
}

func (p *subproblem) bindingRows() []qp.Row {
	return slices.DeleteFunc(slices.Clone(p.rows), func(row qp.Row) bool { return !row.Binds() })
}

// relax loosens the constraints to what a step of most of the radius can reach.
func (p *subproblem) relax() {
	for o := 1; o < len(p.allowed); o++ {
		p.allowed[o] = -p.Value(o)
	}
	p.outOfReach = false
	if len(p.allowed) > 1 {
		p.untilNoCutIsMissing(false, p.nearestFeasible)
	}
	for o := 1; o < len(p.allowed); o++ {
		if p.isEquality(o) || p.changes[o] > p.allowed[o] {
			p.allowed[o] = p.changes[o]
		}
	}
}

func (p *subproblem) nearestFeasible() {
	p.solver.Minimize(p.z, nil, nil, p.rows, nearlyHard)
	p.outOfReach = !(linear.Norm(p.z) <= normalFraction)
	if p.outOfReach {
		for i := range p.rows {
			p.rows[i].Multiplier = 0
		}
		p.solver.Minimize(p.z, nil, nil, p.rows, yielding)
		linear.Scale(p.z, min(1, normalFraction/linear.Norm(p.z)), p.z)
	}
}

func (p *subproblem) isEquality(output int) bool { return output > p.task.Inequalities }

// minimize takes the step that is best for the Lagrangian's model, within the rows and the radius.
func (p *subproblem) minimize(binding []qp.Row) {
	free := p.pose(binding)
	p.untilNoCutIsMissing(true, func() { p.solver.MinimizeInCylinder(p.z, p.program, p.gradient, p.rows, free) })
	p.readMultipliers()
}

// pose writes the solver's Hessian and gradient, and returns the variables that the ball leaves out.
func (p *subproblem) pose(binding []qp.Row) (free []bool) {
	n := len(p.step)
	slope := p.epigraphUnit
	curvature := p.hessian.Norm() * p.radius * p.radius
	p.unit = slope + curvature + tiny
	p.program.Clear()
	clear(p.gradient)
	free = make([]bool, n+1)
	copy(free, p.free)
	for i, row := range p.hessian {
		linear.Scale(p.program[i][:n], p.radius*p.radius/p.unit, row)
		p.gradient[i] = -linear.Dot(row, p.origin) * p.radius / p.unit
		free[i] = free[i] && row[i] > 0
		p.program[i][i] *= 1 + ridge
	}
	free[n] = true
	p.program[n][n] = 1
	if p.Kinked(0) {
		p.gradient[n] = slope / p.unit
		p.program[n][n] = epigraphCurvature*slope/p.unit + ridge
	} else {
		linear.AddScaled(p.gradient[:n], p.radius/p.unit, p.cuts[0].gradient)
	}
	across := (augmentation*curvature + slope) / p.unit
	for _, row := range binding {
		p.program.AddOuter(across, row.Normal, row.Normal)
		linear.AddScaled(p.gradient, across*row.Offset, row.Normal)
	}
	return free
}

// readMultipliers converts those of the rows to the units of the outputs.
func (p *subproblem) readMultipliers() {
	clear(p.multipliers)
	for c := range p.cuts {
		cut := &p.cuts[c]
		cut.multiplier = p.rows[p.bounds+c].Multiplier * p.unit / cut.rowLength
		p.multipliers[cut.output] += cut.multiplier
	}
	if p.multipliers[0] == 0 {
		p.multipliers[0] = 1
		p.cuts[0].multiplier = 1
	}
	share := 1 / p.multipliers[0]
	limited := share
	if most := maxPenaltyFactor * p.slopes[0]; p.outOfReach && share*p.multiplierNorm() > most {
		limited = most / p.multiplierNorm()
	}
	for c := range p.cuts {
		if p.cuts[c].output == 0 {
			p.cuts[c].multiplier *= share
		} else {
			p.cuts[c].multiplier *= limited
		}
	}
	linear.Scale(p.multipliers, limited, p.multipliers)
	p.multipliers[0] = 1
}

// multiplierNorm returns the length of the vector of the constraints' multipliers, each times its slope.
func (p *subproblem) multiplierNorm() (length float64) {
	for o := 1; o < len(p.slopes); o++ {
		length = math.Hypot(length, p.multipliers[o]*p.slopes[o])
	}
	return length
}
