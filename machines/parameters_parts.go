package machines

import "github.com/fsmrun/fsmrun/engine"

// The texts of the states that bundle, cmaes, lbfgs and mads have in common.
const (
	partStartDoc   = "Evaluate the start"
	partScatterDoc = "Try random points until one has a value"
	partLimitDoc   = "Out of iterations, or is f unbounded?"
	partWalkDoc    = "Move each stepped variable up or down its grid"
)

// partParameters returns the parameters that those machines have in common, followed by one's own.
func partParameters(radius float64, iterations int, own ...engine.Parameter) []engine.Parameter {
	return append([]engine.Parameter{
		engine.Real("radius", radius, "Length of the first steps, as a share of each variable's size").Above(0).AtMost(1e6),
		engine.Whole("max_iterations", iterations, "Iteration limit").AtLeast(1),
	}, own...)
}
