package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/moncas"
)

var _ = register(gpsChart, moncas.NewPattern, Traits{
	GoodFor: "smooth functions, with each poll evaluated in parallel",
	Handles: Bounds | Steps,
})

var gpsParameters = []engine.Parameter{
	engine.Whole("max_iterations", 100_000, "Iteration limit").AtLeast(1).Alias("kmax", "k_max"),
	engine.Real("step", 0.8, "First step").Above(0).Alias("delta", "delta0", "Δ0", "Δ₀"),
	engine.Real("step_tolerance", 1e-8, "Stop when the step is no longer than this").AtLeast(0).Alias("epsilon", "eps", "ε"),
	engine.Choice("basis", "Directions: to the n+1 vertices of a regular simplex, or both ways along each axis", "minimal", "maximal"),
}

var gpsChart = engine.MustDeclare(engine.Spec[*moncas.Pattern]{
	Name:       "gps",
	Doc:        "Pattern search: moves to the lowest point of a complete poll, else halves the step",
	Source:     "Abreu (2009), algorithms 3 and 4",
	Parameters: gpsParameters,
	States: []engine.StateOf[*moncas.Pattern]{
		engine.State("start", "Evaluate the start, unless it was handed over", (*moncas.Pattern).Start,
			engine.Then("test")),
		engine.Decision("test", "Is the step small, or the limit reached?", (*moncas.Pattern).Test,
			engine.On(moncas.Small, "converged"), engine.On(moncas.AtLimit, "limit"), engine.On(moncas.GoOn, "poll")),
		engine.State("poll", "Try a step in every direction", (*moncas.Pattern).Poll,
			engine.On(moncas.Better, "step"), engine.On(moncas.NoBetter, "halve")),
		engine.State("step", "Move to the lowest point", (*moncas.Pattern).Move,
			engine.Then("test")),
		engine.State("halve", "Halve the step", (*moncas.Pattern).Halve,
			engine.Then("test")),
		engine.Final[*moncas.Pattern]("converged", "No short step leads downhill"),
		engine.Final[*moncas.Pattern]("limit", "The iterations are used up"),
	},
})
