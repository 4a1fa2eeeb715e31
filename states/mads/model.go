package mads

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

// These values are our own choice.
const (
	// A model needs a matrix of bounds, so none is made for more variables than this,
	maxModelVariables = 300
	// nor for a Jacobian with more entries than this.
	maxJacobianEntries = 5_000_000
	// Its step follows the objective's gradient for at most this many frames, and is never longer than twice that.
	modelRadius = 10.0
	// Constraints that contradict one another are met as nearly as this softness allows.
	softness = 1e-12
)

// model is a separable quadratic for each output, fitted to a whole poll, in coordinates along the poll's directions.
// It serves the search step, like the models of Conn and Le Digabel (2013). A poll alone cannot find the thin set on
// which an equality holds, nor slide far along a curved constraint.
type model struct {
	task   *states.Task
	frame  *frame
	centre *problem.Point

	reached []float64     // by direction: the coordinate of its point, or 0 if there is none
	changes linear.Matrix // by direction: the change of each output

	gradients, curvatures linear.Matrix // by output, along each direction
	rows                  []qp.Row      // the linearised constraints, and then the bounds
	norms                 []float64     // of the constraints' gradients
	solver                qp.Solver
	factor                linear.Cholesky
	step, offset          []float64
}

// newModel returns nil if the task is too large for one.
func newModel(task *states.Task, f *frame, centre *problem.Point) *model {
	n := task.Dimension()
	outputs := 1 + task.Inequalities + task.Equalities
	if n > maxModelVariables || n*outputs > maxJacobianEntries {
		return nil
	}
	return &model{
		task: task, frame: f, centre: centre, reached: make([]float64, 2*n), changes: linear.Zeros(2*n, outputs),
		gradients: linear.Zeros(outputs, n), curvatures: linear.Zeros(outputs, n), step: make([]float64, n), offset: make([]float64, n),
	}
}

// forget begins a new poll.
func (m *model) forget() { clear(m.reached) }

// add takes in the poll's point in a direction.
func (m *model) add(direction int, at *problem.Point) {
	if at.Failed() {
		return
	}
	m.reached[direction] = m.frame.coordinates(m.offset, at.X, m.centre.X)[direction/2]
	m.changes[direction][0] = at.F - m.centre.F
	linear.Sum(m.changes[direction][1:], at.Constraints, -1, m.centre.Constraints)
}

// distance returns how many frames x is from the centre.
func (m *model) distance(x []float64) float64 {
	return linear.Norm(m.frame.coordinates(m.offset, x, m.centre.X))
}

// fit lays a parabola, or else a line, through each output along each direction but those of stepped variables.
func (m *model) fit() {
	m.gradients.Clear()
	m.curvatures.Clear()
	for j, step := range m.task.Step {
		ahead := m.reached[2*j]
		behind := m.reached[2*j+1]
		for o := range m.gradients {
			switch forward, backward := m.changes[2*j][o]/ahead, m.changes[2*j+1][o]/behind; {
			case step > 0:
			case ahead != 0 && behind != 0:
				m.curvatures[o][j] = 2 * (forward - backward) / (ahead - behind)
				m.gradients[o][j] = forward - m.curvatures[o][j]*ahead/2
			case ahead != 0:
				m.gradients[o][j] = forward
			case behind != 0:
				m.gradients[o][j] = backward
			}
		}
	}
}

// linearise sets the rows to the constraints and the near bounds, for a step from a point near the centre.
func (m *model) linearise(from *problem.Point) {
	n := len(from.X)
	m.rows = m.rows[:0]
	m.norms = m.norms[:0]
	for k, c := range from.Constraints {
		norm := linear.Norm(m.gradients[1+k])
		m.norms = append(m.norms, norm)
		m.rows = qp.AppendRow(m.rows, n)
		row := &m.rows[k]
		row.Offset = -1 // a constraint with no gradient has a row that always holds
		if norm > 0 {
			linear.Scale(row.Normal, 1/norm, m.gradients[1+k])
			row.Offset = c / norm
			row.Equal = k >= m.task.Inequalities
			row.Soft = true
		}
	}
	m.rows = qp.AppendBounds(m.rows, m.task.Space, from.X, n, 2*modelRadius, func(i int, normal []float64) float64 {
		if m.task.Step[i] > 0 {
			return 0
		}
		normal[i] = 1
		m.frame.reflect(normal)
		return m.frame.lengths[i]
	})
}

// minimiser writes into x the end of an SQP step from the centre, and returns x. A first solution gives the
// multipliers, and a second has the curvature of the Lagrangian.
func (m *model) minimiser(x []float64) []float64 {
	m.fit()
	m.linearise(m.centre)
	minCurvature := max(linear.Norm(m.gradients[0])/modelRadius, math.SmallestNonzeroFloat64)
	linear.Scale(m.gradients[0], 1/minCurvature, m.gradients[0])
	linear.Scale(m.curvatures[0], 1/minCurvature, m.curvatures[0])
	m.solve()
	for k, norm := range m.norms {
		if multiplier := m.rows[k].Multiplier; multiplier != 0 {
			linear.AddScaled(m.curvatures[0], multiplier/norm, m.curvatures[1+k])
		}
	}
	if len(m.norms) > 0 {
		m.solve()
	}
	return m.endOfStep(x, m.centre)
}

// solve finds the step of the quadratic program, whose objective is in units in which no curvature is below 1.
func (m *model) solve() {
	m.factor.Truncate(0)
	clear(m.step)
	for j, curvature := range m.curvatures[0] {
		m.factor.Append(m.step[:j], linear.Clamp(curvature, 1, 1/softness), 1) // zeros left of the diagonal
	}
	if m.factor.Size() == len(m.step) {
		m.solver.Minimize(m.step, &m.factor, m.gradients[0], m.rows, softness)
	}
}

// projection writes into x the point nearest to from that meets the linearised constraints, and returns x.
func (m *model) projection(x []float64, from *problem.Point) []float64 {
	m.linearise(from)
	m.solver.Minimize(m.step, nil, nil, m.rows, softness)
	return m.endOfStep(x, from)
}

func (m *model) endOfStep(x []float64, from *problem.Point) []float64 {
	if length := linear.Norm(m.step); length > 2*modelRadius {
		linear.Scale(m.step, 2*modelRadius/length, m.step)
	}
	return m.frame.place(x, m.step, from.X)
}
