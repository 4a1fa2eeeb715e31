package machines

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
)

// What the machines with derivatives share. The aliases of parameters are the publications' symbols.

const (
	cardosoSource = "Cardoso (1999)"
	petrySource   = "Petry, Lambiase and de Oliveira"
)

// These machines keep dense matrices, and the multiplier methods keep three for each constraint.
const (
	maxNewtonVariables  = 2000
	maxMultiplierSize   = 300
	maxPetryVariables   = 1000
	maxPetryConstraints = 5000
)

var differenceStep = engine.Real("difference_step", 6e-6,
	"Relative step of finite differences; about the cube root of the values' relative error").AtLeast(1e-12).AtMost(0.1)

func cardosoParameters(stepFloor float64, own ...engine.Parameter) []engine.Parameter {
	return slices.Concat(own, []engine.Parameter{
		engine.Whole("max_iterations", 1000, "Iteration limit").AtLeast(1),
		engine.Real("step_tolerance", 1e-6, "To converge, the last step must be this short").AtLeast(0).Alias("eps2"),
		engine.Real("value_tolerance", 1e-6, "To converge, the last change of value must be this small").AtLeast(0).Alias("eps3"),
		engine.Real("gradient_tolerance", 1e-6, "To converge, the gradient must be this short").AtLeast(0).Alias("eps4"),
		engine.Real("decrease", 1e-3, "Share of the slope's promise that a step must keep").Above(0).Below(1).Alias("mu"),
		engine.Real("shrink", 0.5, "Factor that shortens a rejected step").Above(0).AtMost(0.99).Alias("w"),
		engine.Real("step_floor", stepFloor, "Length below which the search gives up").AtLeast(1e-20),
		engine.Real("pivot_tolerance", 1e-10, "A matrix with a pivot this small is singular").AtLeast(0).Alias("pivot_tol"),
		engine.Real("angle_tolerance", 1e-6, "A direction with this cosine to the gradient is orthogonal").AtLeast(0).Below(1).Alias("eta"),
		differenceStep,
	})
}

func petryParameters(tolerance string, own ...engine.Parameter) []engine.Parameter {
	return slices.Concat([]engine.Parameter{
		engine.Whole("max_iterations", 1000, "Limit on the steps").AtLeast(1),
		engine.Real("tolerance", 1e-7, tolerance).AtLeast(1e-20).Alias("tol"),
	}, own, []engine.Parameter{differenceStep})
}

func activeSetParameters() []engine.Parameter {
	return petryParameters("A slack, a slope or a multiplier this small counts as 0",
		engine.Whole("max_pivots", 0, "Changes of the constraints in use at one point; auto is 100, and 10 for each constraint or bound").
			AtLeast(1).Automatic())
}
