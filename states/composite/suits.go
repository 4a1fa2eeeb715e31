package composite

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/expansion"
)

// Above these sizes the time of a step is out of proportion to what it saves.
const (
	maxVariables   = 200
	maxConstraints = 2000
	// With kinks, a step takes many cuts. With models, it takes several subproblems.
	maxVariablesWithKinks  = 50
	maxVariablesWithModels = 64
	maxSweeps              = 1e8 // operations of the formula times variables
	maxModelEntries        = 1e7 // inputs times variables squared
)

// Helps reports whether the formula tells more about a task than its values do, around a point that has been
// evaluated: it gives exact derivatives, or has squares or kinks above what is measured.
func Helps(task *states.Task, at *problem.Point) bool {
	n := task.Dimension()
	if at.Failed() || n == 0 || n > maxVariables || len(at.Constraints) > maxConstraints || slices.Max(task.Step) > 0 ||
		task.Formula == nil && task.Residuals == 0 {
		return false
	}
	f := formulaOf(task)
	var e expansion.Expansion
	f.expand(&e, at.X, f.inputs(at))
	switch {
	case !f.agrees(&e, at) || e.HasSteps || float64(len(e.Tape.Operations)*n) > maxSweeps:
		return false
	case e.HasKinks() && n > maxVariablesWithKinks:
		return false
	case f.isExact:
		return true
	}
	return e.ShapesInputs() && n <= maxVariablesWithModels && float64(len(e.Tape.Inputs)*n*n) <= maxModelEntries
}

// IsFit reports whether the objective is a sum of squares, and so has a bottom.
func IsFit(task *states.Task, at *problem.Point) bool {
	if at.Failed() || task.Formula == nil {
		return task.Residuals > 0
	}
	f := formulaOf(task)
	var e expansion.Expansion
	f.expand(&e, at.X, f.inputs(at))
	return e.IsFit()
}
