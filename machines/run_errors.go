package machines

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/composite"
)

// addStandardErrors completes the explanation of a least-squares fit. The usual formula does not hold where a
// constraint binds.
func (r *Run) addStandardErrors(e *problem.Explanation, best *problem.Point) {
	if best.Failed() || slices.ContainsFunc(e.Constraints, func(c problem.Constraint) bool { return c.State != problem.Slack }) {
		return
	}
	space := r.gate.Space()
	answer := best.Clone()
	answer.X = r.task.Locate(best.X)
	var free []int
	for i := range best.X {
		if space.Lower[i] < space.Upper[i] {
			free = append(free, i)
		}
	}
	for k, standardError := range composite.StandardErrors(r.task, answer) {
		e.IsFit = true
		i := free[k]
		if space.Domain(i).Log {
			standardError *= best.X[i] // it was that of the logarithm
		}
		e.Sensitivity[i].StandardError = standardError
	}
}

// standardErrorVars returns the JSON fields of a standard error. JSON has no infinity, so that gets a field of its own.
func standardErrorVars(standardError float64) engine.Vars {
	if math.IsInf(standardError, 1) {
		return engine.Vars{engine.Null("standard_error"), engine.Flag("undetermined", true)}
	}
	return engine.Vars{numberOrNull("standard_error", standardError)}
}
