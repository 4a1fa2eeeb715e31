package feasible

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
	"github.com/fsmrun/fsmrun/states/internal/secant"
)

const (
	// MaxVariables is the most for which the least violation, or a point of the grid, is sought.
	MaxVariables = 300

	maxMinimaxSteps = 100
	// The search ends when it expects to gain less than this share of the violation.
	minimaxTolerance = 1e-9
	// The moves for slopes are this share of the last step, within these limits, in units. Long ones suit a program
	// that prints few digits.
	slopeShare     = 0.01
	minSlopeStep   = 1e-9
	maxSlopeStep   = 1e-3
	firstCurvature = 0.01
)

// Minimax lowers the largest violation of any constraint, by sequential quadratic programming on the epigraph with
// differences and BFGS updates. It moves the continuous variables only.
type Minimax struct {
	task     *states.Task // for its variables and the kinds of its constraints
	evaluate func([]*problem.Point)
	kept     []int // constraints that are never traded against the others
	units    []float64

	at      *problem.Point
	size    float64 // the violation at the start, in which all are measured
	hessian linear.Matrix
	steps   int
	longest float64 // move for slopes
	solver  qp.Solver

	move    []float64 // the last step, in units
	weights []float64 // of each constraint in that step's Lagrangian
	pull    []float64 // the gradient of that Lagrangian before the step
}

// NewMinimax starts from a point that has been evaluated. A guard's constraints stay met.
func NewMinimax(task *states.Task, from *problem.Point, units []float64) *Minimax {
	m := newMinimax(task, task.EvaluateAll, from, units)
	if task.Cheap != nil && task.Cheap.Measured {
		m.kept = task.Cheap.Indexes
	}
	return m
}

func newMinimax(task *states.Task, evaluate func([]*problem.Point), from *problem.Point, units []float64) *Minimax {
	m := &Minimax{task: task, evaluate: evaluate, units: units, longest: maxSlopeStep, at: from.Clone(), hessian: linear.Zeros(len(units), len(units))}
	m.size = Violation(task, from)
	m.hessian.AddDiagonal(firstCurvature)
	return m
}

// Violation returns the largest excess of any constraint in its own units, and +Inf for a point that failed.
func Violation(task *states.Task, p *problem.Point) (largest float64) {
	if p.Failed() {
		return math.Inf(1)
	}
	for k, c := range p.Constraints {
		largest = max(largest, task.Excess(k, c))
	}
	return largest
}

// Step measures slopes and searches along one step. It reports whether another is worth taking.
func (m *Minimax) Step() bool {
	violation := Violation(m.task, m.at)
	if m.steps == maxMinimaxSteps || violation == 0 || !linear.Finite(violation) {
		return false
	}
	m.steps++
	jacobian := m.slopes()
	m.learn(jacobian)
	d, expected := m.propose(jacobian, violation)
	return expected > minimaxTolerance*violation && m.searchAlong(d, violation, expected) || m.refine()
}

// refine begins again with shorter differences, if they can be. The units may be far too large, and curvature then
// spoils the slopes.
func (m *Minimax) refine() bool {
	const factor = 1e-2
	m.longest *= factor
	m.move = nil
	m.hessian.Clear()
	m.hessian.AddDiagonal(firstCurvature)
	return m.longest > 10*minSlopeStep
}

// slopes returns the Jacobian in units, as a share of the first violation. It fits the moves that were really made,
// which a guard may have changed.
func (m *Minimax) slopes() linear.Matrix {
	n := len(m.units)
	step := m.longest
	if m.move != nil {
		step = linear.Clamp(slopeShare*linear.Norm(m.move), minSlopeStep, m.longest)
	}
	points := m.stencil(step)
	m.evaluate(points)
	normal := linear.Zeros(n, n)
	jacobian := linear.Zeros(len(m.at.Constraints), n)
	for _, p := range slices.DeleteFunc(points, (*problem.Point).Failed) {
		move := linear.Scale(make([]float64, n), 1/step, m.offset(p))
		normal.AddOuter(1, move, move)
		jacobian.AddOuter(1/step/m.size, linear.Sum(p.Constraints, p.Constraints, -1, m.at.Constraints), move)
	}
	var factor linear.Cholesky
	if !factor.Factorize(normal, 1e-10) {
		jacobian.Clear()
		return jacobian
	}
	for _, row := range jacobian {
		factor.Solve(row, row)
	}
	return jacobian
}

func (m *Minimax) stencil(step float64) (points []*problem.Point) {
	for i, v := range m.at.X {
		if m.task.Step[i] > 0 {
			continue
		}
		p := &problem.Point{X: slices.Clone(m.at.X)}
		p.X[i] += math.Copysign(step*m.units[i], min(m.task.Upper[i]-v, m.units[i])-min(v-m.task.Lower[i], m.units[i]))
		points = append(points, p)
	}
	return points
}

func (m *Minimax) offset(p *problem.Point) []float64 {
	offset := make([]float64, len(p.X))
	for i, unit := range m.units {
		offset[i] = (p.X[i] - m.at.X[i]) / unit
	}
	return offset
}

func (m *Minimax) learn(jacobian linear.Matrix) {
	const maxLoss = 0.8
	if m.move == nil {
		return
	}
	pair := secant.NewPair(len(m.move), len(m.move))
	copy(pair.S, m.move)
	linear.AddScaled(jacobian.ApplyTransposed(pair.Y, m.weights), -1, m.pull)
	pair.DampedBFGS(m.hessian, maxLoss)
}

// propose minimises the largest linearised violation plus the curvature, and returns the step and its gain.
// The last unknown is the change in the violation, scaled so that it weighs like a variable.
func (m *Minimax) propose(jacobian linear.Matrix, violation float64) (d []float64, gain float64) {
	n := len(m.units)
	steepest := 0.0
	for k, row := range jacobian {
		if m.task.Excess(k, m.at.Constraints[k]) == violation {
			steepest = linear.Norm(row)
		}
	}
	hessian := linear.Zeros(n+1, n+1)
	for i, row := range m.hessian {
		copy(hessian[i], row)
	}
	hessian[n][n] = 0.1 * steepest * steepest * m.size / violation // so that the fall can reach ten violations
	var factor linear.Cholesky
	if !factor.Factorize(hessian, 0) {
		return nil, 0
	}
	rows, origins := m.epigraph(jacobian, violation, steepest)
	gradient := make([]float64, n+1)
	gradient[n] = steepest
	d = make([]float64, n+1)
	rows = solveInBox(&m.solver, d, &factor, gradient, rows, box{&m.task.Space, m.at.X, m.units})
	m.weights = make([]float64, len(jacobian))
	for i, origin := range origins {
		m.weights[origin.constraint] += origin.factor * rows[i].Multiplier
	}
	m.pull = jacobian.ApplyTransposed(make([]float64, n), m.weights)
	return d[:n], min(violation, -d[n]*steepest*m.size)
}

// origin says which multiple of which constraint a row is.
type origin struct {
	constraint int
	factor     float64
}

// epigraph returns the rows that keep each constraint, and the negative of each equality, below the new violation.
func (m *Minimax) epigraph(jacobian linear.Matrix, violation, steepest float64) (rows []qp.Row, origins []origin) {
	n := len(m.units)
	for k, c := range m.at.Constraints {
		level := violation
		rise := -steepest
		if _, isKept := slices.BinarySearch(m.kept, k); isKept {
			level = 0
			rise = 0
		}
		for _, sign := range []float64{1, -1} {
			slopes := append(linear.Scale(make([]float64, n), sign, jacobian[k]), rise)
			if row, ok := unitRow(slopes, (sign*c-level)/m.size, false); ok && (sign > 0 || k >= m.task.Inequalities) {
				rows = append(rows, row)
				origins = append(origins, origin{k, sign / linear.Norm(slopes)})
			}
		}
	}
	return rows, origins
}

// searchAlong shortens the step until it gains a fair share of what was expected, and reports whether it does.
func (m *Minimax) searchAlong(d []float64, violation, expected float64) bool {
	const (
		fairShare = 0.01
		shrink    = 0.3
	)
	length := 1.0
	for range maxHalvings {
		p := &problem.Point{X: slices.Clone(m.at.X)}
		for i, unit := range m.units {
			p.X[i] += length * d[i] * unit
		}
		m.evaluate([]*problem.Point{p})
		if Violation(m.task, p) < violation-fairShare*length*expected {
			m.move = m.offset(p)
			m.at = p
			return true
		}
		length *= shrink
	}
	return false
}
