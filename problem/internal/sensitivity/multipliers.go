package sensitivity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// MaxBinding is the most constraints and bounds whose multipliers are estimated.
	MaxBinding = 400
	// The answer is stationary if the constraints explain all of the objective's slope but this share.
	maxUnexplained = 0.02
	// A multiplier is reported if it is right to about this share.
	multiplierAccuracy = 0.05
	// A constraint that bears less than this share of the objective's exact slope has the multiplier 0.
	negligibleShare = 1e-6
)

// Multipliers solves ∇f + Σ λ·∇c = 0 for the binding constraints. Each row is for one variable that is free to move:
// the derivative of each constraint by it, and then that of the objective.
func Multipliers(rows [][]float64) []float64 {
	count := len(rows[0]) - 1
	multipliers := unknowns(count)
	fit := regress(rows)
	for k := range count {
		switch e := fit.coefficient(k); {
		case fit.unexplained > maxUnexplained:
		case (math.Abs(e.value)+e.spread)*fit.lengths[k] <= negligibleShare*fit.lengths[count]:
			multipliers[k] = 0
		case e.within(multiplierAccuracy):
			multipliers[k] = -e.value
		}
	}
	return multipliers
}

// Multipliers estimates those of the binding constraints, given the variables that are at a bound and those that are
// stepped. At a stationary point Δf + Σ λ·Δc is of second order for any move that keeps the bounds. So Δf is fitted by
// the Δc themselves, which needs no gradient, and works even if the points do not span every direction.
func (s *Sample) Multipliers(binding, atBound, stepped []int) []float64 {
	best := slices.Repeat([]estimate{undetermined}, len(binding))
	columns := len(binding) + len(atBound) + 1
	needed := columns + max(columns, min(len(s.x), MaxBinding)) + 3
	var estimates [][]estimate // at each distance
	for _, nearest := range []float64{1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2} {
		var rows [][]float64
		for _, n := range s.beyond(nearest) {
			if len(rows) < needed && !slices.ContainsFunc(stepped, func(i int) bool { return n.move[i] != 0 }) {
				rows = append(rows, n.multiplierRow(binding, atBound))
			}
		}
		if len(rows) < needed {
			break
		}
		fit := regress(rows)
		var here []estimate
		for k := range best {
			here = append(here, fit.coefficient(k))
			if here[k].spread < best[k].spread && fit.unexplained <= maxUnexplained {
				best[k] = here[k]
			}
		}
		estimates = append(estimates, here)
	}
	multipliers := unknowns(len(binding))
	for k, e := range best {
		// Where the true multiplier is 0, curvature can pass for one, but then it shrinks with the distance.
		isFarLess := func(other []estimate) bool { return math.Abs(other[k].value)+3*other[k].spread < math.Abs(e.value)/2 }
		if e.within(multiplierAccuracy) && !slices.ContainsFunc(estimates, isFarLess) {
			multipliers[k] = -e.value
		}
	}
	return multipliers
}

// multiplierRow is weighted so that its error, which is of second order, has the same size at any distance.
// One column stands for curvature, which would otherwise pass for a multiplier in moves along a constraint.
func (n *neighbour) multiplierRow(binding, atBound []int) (row []float64) {
	for _, k := range binding {
		row = append(row, n.constraints[k])
	}
	for _, i := range atBound {
		row = append(row, n.move[i])
	}
	row = append(row, floats.Dot(n.move, n.move), n.f)
	floats.Scale(1/(n.distance*n.distance), row)
	return row
}
