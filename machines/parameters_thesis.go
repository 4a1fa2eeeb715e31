package machines

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
)

// The parameters that the machines of Correia's thesis share. The aliases are its symbols.

func thesisLimit(usual int) engine.Parameter {
	return engine.Whole("max_iterations", usual, "Iteration limit").AtLeast(1).Alias("kmax", "k_max")
}

func thesisTolerance(name, symbol string, usual float64, doc string) engine.Parameter {
	return engine.Real(name, usual, doc).AtLeast(0).Alias(symbol)
}

func thesisCeiling(doc string) engine.Parameter {
	return engine.Real("h_max", math.Inf(1), doc).AtLeast(0).AtMost(math.Inf(1)).Alias("hmax")
}

var (
	thesisMoveTolerance  = thesisTolerance("move_tolerance", "T1", 1e-5, "To converge, the last move must be below this share of the point's size")
	thesisValueTolerance = thesisTolerance("value_tolerance", "T2", 1e-5, "To converge, the last change of value must be below this")
)

func thesisPatternParameters(steps ...engine.Parameter) []engine.Parameter {
	return slices.Concat([]engine.Parameter{thesisLimit(100)}, steps, []engine.Parameter{
		thesisMoveTolerance, thesisValueTolerance,
		thesisTolerance("step_tolerance", "T3", 1e-3, "To converge, the step must be below this"),
	})
}

func thesisSimplexParameters(more ...engine.Parameter) []engine.Parameter {
	return slices.Concat([]engine.Parameter{
		thesisLimit(100),
		engine.Real("step", 1, "Edge of the first simplex").Above(0).Alias("s"),
		engine.Real("reflection", 1, "How far the worst vertex is mirrored").Above(0).Alias("alpha"),
		engine.Real("expansion", 2, "How much further an expansion goes than the reflection").Above(1).Alias("gamma"),
		engine.Real("contraction", 0.5, "Share of the way from the centroid that a contraction goes").Above(0).Below(1).Alias("beta"),
	}, more, []engine.Parameter{
		thesisMoveTolerance,
		thesisTolerance("size_tolerance", "T4", 1e-5, "To converge, the newest vertex must be this near the best, as a share of its size"),
		thesisTolerance("variance_tolerance", "T5", 1e-5, "To converge, the variance of the vertices' values must be below this"),
		thesisTolerance("spread_tolerance", "T6", 1e-5, "To converge, the worst value must be this near the best"),
	})
}
