package lbfgs

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/part"
)

// scheme is one way to take finite differences.
type scheme struct {
	step    float64 // relative to each variable's size
	central bool
}

// schemes are tried in turn when the gradient leads nowhere. The first two have the usual steps, √ε and ∛ε. The wider
// ones see through noise and rounded outputs.
var schemes = [...]scheme{{1e-8, false}, {1e-5, true}, {1e-3, true}, {1e-1, true}}

// gradient is that of the Lagrangian, by finite differences in the continuous variables.
type gradient struct {
	values     []float64
	continuous []int
	scheme     int       // its index
	flat       bool      // no difference changed any output
	allFailed  bool      // no difference had a value
	sides      []float64 // the number of differences in each variable
}

func newGradient(run *part.Run) gradient {
	n := run.Task.Dimension()
	return gradient{values: make([]float64, n), sides: make([]float64, n), continuous: run.Continuous()}
}

func (g *gradient) step() float64 { return schemes[g.scheme].step }

// measure finds the gradient of f + multipliers·c at the run's point. Where a difference fails, it takes the other side.
// It adds the squared length of each output's own gradient to squares, which may be nil.
func (g *gradient) measure(run *part.Run, multipliers, squares []float64) {
	at := run.Point
	clear(g.values)
	clear(g.sides)
	g.flat = len(g.continuous) > 0
	g.allFailed = len(g.continuous) > 0
	add := func(i int, beside *problem.Point) {
		rise := beside.F - at.F
		h := (beside.X[i] - at.X[i]) / run.Scales[i]
		g.flat = g.flat && rise == 0 && slices.Equal(beside.Constraints, at.Constraints)
		g.allFailed = false
		for k, multiplier := range multipliers {
			rise += multiplier * (beside.Constraints[k] - at.Constraints[k])
		}
		g.values[i] += rise / h
		g.sides[i]++
		for output := range squares {
			change := beside.Output(output) - at.Output(output)
			squares[output] += change / h * change / h
		}
	}
	backward := run.Differences(at, g.continuous, g.step(), add)
	if schemes[g.scheme].central {
		backward = g.continuous
	}
	run.Differences(at, backward, -g.step(), add)
	for i, count := range g.sides {
		g.values[i] /= max(count, 1)
	}
}

// findFree marks the variables that the gradient does not press against a bound.
func (g *gradient) findFree(free mask, space problem.Space, x []float64) {
	for i, slope := range g.values {
		free[i] = 1
		if slope > 0 && x[i] <= space.Lower[i] || slope < 0 && x[i] >= space.Upper[i] {
			free[i] = 0
		}
	}
}
