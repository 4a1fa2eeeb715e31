package bundle

import (
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/derivative"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/part"
)

// A finite difference must seldom straddle a kink. So its step changes f by this fraction of the predicted reduction,
// within limits: the upper is the usual √ε, and at the lower five digits are left. The fraction is our own choice.
const (
	differenceInReductions = 3e-4
	minDifference          = 1e-11
	maxDifference          = 1e-8
)

// A difference that fails is tried again at these multiples of its step, since a simulator may crash at single points.
var retries = [...]float64{1, -1, 2, -3}

// differenceStep returns the step of the next differences, relative to each variable's size.
func differenceStep(predicted, steepness float64) float64 {
	if steepness == 0 {
		return maxDifference
	}
	return linear.Clamp(differenceInReductions*predicted/steepness, minDifference, maxDifference)
}

// jacobian returns the derivative of each output in each continuous variable, or nil if they cannot be had.
func jacobian(run *part.Run, at *problem.Point, step float64) linear.Matrix {
	if at.Failed() {
		return nil
	}
	missing := run.Continuous()
	rows := linear.Zeros(1+len(at.Constraints), len(at.X))
	for _, multiple := range retries {
		missing = run.Differences(at, missing, multiple*step, func(i int, beside *problem.Point) {
			for o, row := range rows {
				row[i] = derivative.Quotient(at, beside, o, i)
			}
		})
		if len(missing) == 0 && linear.Finite(rows.Norm()) {
			return rows
		}
	}
	return nil
}
