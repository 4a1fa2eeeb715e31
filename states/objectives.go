package states

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
)

// Combining returns a task with the same constraints and a single objective, which is score of a point's several
// Objectives. A score that is not finite fails the point.
func (t *Task) Combining(score func(objectives []float64) float64) *Task {
	task := t.through(&view{
		send: copyPoint,
		receive: func(inner, outer *problem.Point) {
			inner.Set(outer)
			if outer.Failed() {
				return
			}
			inner.F = score(outer.Objectives)
			inner.Objectives = inner.Objectives[:0]
			if !(math.Abs(inner.F) < math.Inf(1)) {
				inner.Fail()
			}
		},
	})
	task.Objectives = 1
	task.Derivatives = nil
	task.Formula = nil
	task.isMerit = true
	return task
}
