package machines

import "github.com/fsmrun/fsmrun/engine"

// The texts of the states that bundle, cmaes, lbfgs and mads have in common.
const (
	partStartDoc   = "Evaluate the start"
	partScatterDoc = "Try random points until one has a value"
	partLimitDoc   = "Count the iteration; is it the last, or is f unbounded?"
	partWalkDoc    = "Coordinate search on the stepped variables"
)

// partParameters returns the parameters that those machines have in common, followed by one's own.
func partParameters(radius float64, iterations int, own ...engine.Parameter) []engine.Parameter {
	return append([]engine.Parameter{
		engine.Real("radius", radius, "Length of the first steps, as a fraction of each variable's size").Above(0).AtMost(1e6),
		engine.Whole("max_iterations", iterations, "Iteration limit").AtLeast(1),
	}, own...)
}
