package levenberg

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/derivative"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// A difference is a tenth of the last step, so that it sees past noise at first and resolves a multiple root at last.
// It is never below these fractions of the variable's value and of its size, where rounding would swamp it.
const (
	differencePerStep    = 0.1
	minDifferenceOfValue = 1e-8
	minDifferenceOfSize  = 1e-11
)

// jacobianEstimate is the Jacobian of the constraints and residuals.
type jacobianEstimate struct {
	jacobian linear.Matrix
	fresh    bool    // it comes from differences at the current point
	lastStep float64 // the last step, as a fraction of the variables' sizes

	difference, longestDifference float64
	oneSided                      *derivative.OneSided
}

func newJacobianEstimate(task *states.Task, rows int, longest float64) jacobianEstimate {
	return jacobianEstimate{jacobian: linear.Zeros(rows, task.Dimension()), longestDifference: longest, oneSided: derivative.NewOneSided(task)}
}

func (s *jacobianEstimate) fittingDifference() float64 {
	return min(max(differencePerStep*s.lastStep, minDifferenceOfValue), s.longestDifference)
}

// Differentiate measures the Jacobian by one-sided differences, and tries the other side where the first fails.
func (s *Solver) Differentiate() engine.Event {
	s.difference = s.fittingDifference()
	s.fresh = true
	s.jacobian.Clear()
	missing := derivative.AllVariables(s.task)
	for _, side := range [...]float64{1, -1} {
		missing = s.oneSided.Sample(&s.at, missing, func(i int) float64 { return s.differenceStep(i, side) }, s.setColumn)
	}
	return engine.Done
}

func (s *Solver) setColumn(i int, beside *problem.Point) {
	for k, row := range s.jacobian {
		if slope := derivative.Quotient(&s.at, beside, 1+k, i); linear.Finite(slope) {
			row[i] = slope
		}
	}
}

// differenceStep returns the step of variable i to one side, or 0 if the box has too little room there.
func (s *Solver) differenceStep(i int, side float64) float64 {
	v := s.at.X[i]
	size := scale.SizeInBox(s.task, i, v)
	change := min(max(differencePerStep*s.lastStep*size, minDifferenceOfValue*math.Abs(v), minDifferenceOfSize*size), s.longestDifference*size)
	if s.task.Lower[i] >= 0 && v > 0 { // an amount, such as a concentration, may matter on its own scale
		change = min(change, max(differencePerStep*v, minDifferenceOfSize*size))
	}
	h := side * max(change, s.task.Step[i])
	if math.Abs(linear.Clamp(v+h, s.task.Lower[i], s.task.Upper[i])-v) > change/2 {
		return h
	}
	return 0
}

// Stale asks whether the Jacobian was measured elsewhere, or over a length far longer than the steps now are.
func (s *Solver) Stale() engine.Event {
	return engine.Answer(!s.fresh || s.fittingDifference() < differencePerStep*s.difference)
}

// Update is Broyden's least change of the Jacobian that fits the last step.
func (s *Solver) Update() engine.Event {
	step := linear.Sum(s.step, s.at.X, -1, s.trial.X)
	direction := s.scratch
	for i, v := range step {
		direction[i] = v / s.unit[i] / s.unit[i]
	}
	square := linear.Dot(direction, step)
	for row, slope := range s.jacobian {
		if miss := (s.at.Output(1+row) - s.trial.Output(1+row) - linear.Dot(slope, step)) / square; linear.Finite(miss) {
			linear.AddScaled(slope, miss, direction)
		}
	}
	return engine.Done
}

// Rounding returns what residual k changes by when the last few digits of each variable do.
func (s *Solver) Rounding(k int) (sum float64) {
	const lastDigits = 1e-13
	for i, slope := range s.jacobian[len(s.at.Constraints)+k] {
		sum += math.Abs(slope * s.at.X[i])
	}
	return lastDigits * sum
}

// Singular reports whether the equations, as last measured, leave some direction of the continuous variables free.
// They do all along a curve of roots.
func (s *Solver) Singular() bool {
	const largestCondition = 1e5
	var entries []float64
	for _, slope := range s.jacobian[s.task.Inequalities:] {
		first := len(entries)
		for i, v := range slope {
			if s.task.Step[i] == 0 {
				entries = append(entries, v*scale.SizeInBox(s.task, i, s.at.X[i]))
			}
		}
		if row := entries[first:]; linear.Finite(1 / linear.Norm(row)) {
			linear.Scale(row, 1/linear.Norm(row), row)
		}
	}
	equations := len(s.jacobian) - s.task.Inequalities
	free := len(entries) / equations
	if free == 0 || free > equations || !linear.Finite(linear.Norm(entries)) {
		return free > 0
	}
	return !(mat.Cond(mat.NewDense(equations, free, entries), 2) < largestCondition)
}
