// Package restore holds the actions that take a nearly feasible point onto its constraints. The penalty and filter
// methods approach from outside, and may stop just short of what counts as feasible.
package restore

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/derivative"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// What a step has achieved.
const (
	Feasible engine.Event = "feasible"
	Closer   engine.Event = "closer"
	NoCloser engine.Event = "no_closer"
)

const (
	// Beyond this violation, a method has not nearly arrived but stopped somewhere else.
	nearlyFeasible = 1e-3
	// A feasible point whose value is this near, as a fraction of its size, leaves nothing to gain.
	negligibleGap = 1e-4
	// These two are fractions of a variable's size: the step of a difference, and the reach within which a bound matters.
	differenceStep = 1e-7
	boundReach     = 1e-2
	// A step must leave no more than this fraction of the violation to earn another.
	minProgress = 0.5
	maxSteps    = 10
)

// Need watches a search, to tell at its end whether its last point is worth restoring.
type Need struct {
	task           *states.Task
	lowestFeasible float64
}

// NewNeed returns the watcher, and the task through which the search must evaluate.
func NewNeed(task *states.Task) (*Need, *states.Task) {
	need := &Need{task, math.Inf(1)}
	return need, task.Watching(func(p *problem.Point) {
		if p.Violation <= task.Tolerance {
			need.lowestFeasible = min(need.lowestFeasible, p.F)
		}
	})
}

// Arises reports whether last is just short of feasible, and no feasible point of about its value is known.
func (n *Need) Arises(last *problem.Point) bool {
	return last.Violation > n.task.Tolerance && last.Violation <= nearlyFeasible &&
		n.lowestFeasible > last.F+negligibleGap*max(1, math.Abs(last.F)) && slices.Contains(n.task.Step, 0)
}

// Search is the data of a restoration: Gauss-Newton steps on the constraints, in the continuous variables only.
type Search struct {
	task      *states.Task
	at, trial problem.Point
	jacobian  [][]float64 // of the constraints
	solver    qp.Solver
	steps     int
}

// NewSearch returns a restoration that begins at an evaluated point.
func NewSearch(task *states.Task, from *problem.Point) *Search {
	s := &Search{task: task.Over(from.X, func(axis int) bool { return task.Step[axis] == 0 })}
	s.at.Set(from)
	s.at.X = slices.Clone(s.task.Start)
	return s
}

// Differentiate finds the constraints' Jacobian by one-sided differences. Where one fails, its column is 0.
func (s *Search) Differentiate() engine.Event {
	s.jacobian = linear.Zeros(len(s.at.Constraints), len(s.at.X))
	step := func(i int) float64 {
		return derivative.Inward(s.task, i, s.at.X[i], differenceStep*scale.Size(s.at.X[i], 1))
	}
	derivative.NewOneSided(s.task).Sample(&s.at, derivative.AllVariables(s.task), step, func(i int, beside *problem.Point) {
		for k, row := range s.jacobian {
			row[i] = derivative.Quotient(&s.at, beside, 1+k, i)
		}
	})
	return engine.Done
}

// Project tries the shortest step that would satisfy every constraint if they were all linear.
func (s *Search) Project() engine.Event {
	step := make([]float64, len(s.at.X))
	s.solver.Minimize(step, nil, nil, s.appendBounds(s.constraintRows()), 0)
	floats.Add(step, s.at.X)
	s.trial.X = step
	s.task.Evaluate(&s.trial)
	s.steps++
	switch {
	case s.trial.Violation <= s.task.Tolerance:
		return Feasible
	case s.trial.Violation > minProgress*s.at.Violation || s.steps == maxSteps:
		return NoCloser
	}
	return Closer
}

// Move goes on from the point that the step reached.
func (s *Search) Move() engine.Event {
	s.at.Set(&s.trial)
	return engine.Done
}

func (s *Search) constraintRows() (rows []qp.Row) {
	for k, gradient := range s.jacobian {
		if length := floats.Norm(gradient, 2); length > 0 && length < math.Inf(1) {
			floats.Scale(1/length, gradient)
			rows = append(rows, qp.Row{Normal: gradient, Offset: s.at.Constraints[k] / length, Equal: k >= s.task.Inequalities})
		}
	}
	return rows
}

func (s *Search) appendBounds(rows []qp.Row) []qp.Row {
	reach := boundReach * scale.Size(linear.MaxNorm(s.at.X), 1)
	return qp.AppendBounds(rows, s.task.Space, s.at.X, len(s.at.X), reach, func(i int, normal []float64) float64 {
		normal[i] = 1
		return 1
	})
}

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	return engine.Vars{
		s.task.ShowPoint("x", s.at.X), s.task.ShowValue("fx", s.at.F), engine.Number("remaining", s.at.Violation),
		s.task.ShowPoint("trial", s.trial.X), engine.Count("iteration", s.steps),
	}
}
