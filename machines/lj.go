package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/stochastic"
)

var _ = register(ljChart, stochastic.NewLuusJaakola, Traits{
	GoodFor: "the simplest global search of a box, for cheap functions",
	Handles: vianaFeatures, Needs: Box,
})

var ljChart = engine.MustDeclare(engine.Spec[*stochastic.LuusJaakola]{
	Name:   "lj",
	Doc:    "Luus-Jaakola: random points in a shrinking window around the best one",
	Source: "Viana (2017), section 4.2",
	Parameters: []engine.Parameter{
		engine.Whole("max_iterations", 200, "Limit on the rounds").AtLeast(1).Alias("rounds", "n_out"),
		engine.Whole("trials", 10_000, "Points tried in each round").AtLeast(1).Alias("n_in"),
		engine.Real("radius", 1, "First full width of the window, as a share of the box").Above(0).Alias("r"),
		engine.Real("contraction", 0.2, "Share by which the window shrinks each round").AtLeast(0).Below(1).Alias("epsilon", "eps"),
		vianaTolerance,
	},
	States: []engine.StateOf[*stochastic.LuusJaakola]{
		engine.State("init", "Evaluate the start", (*stochastic.LuusJaakola).Init,
			engine.Then("sample"), engine.On(stochastic.Root, "solved")),
		engine.State("sample", "Try a random point of the window", (*stochastic.LuusJaakola).Sample,
			engine.On(stochastic.Better, "move"), engine.On(stochastic.NoBetter, "tried"), engine.On(stochastic.Root, "solved")),
		engine.State("move", "Centre the window there", (*stochastic.LuusJaakola).Move,
			engine.Then("tried")),
		engine.Decision("tried", "Has the round had all its trials?", (*stochastic.LuusJaakola).Tried,
			engine.On(engine.Yes, "contract"), engine.On(engine.No, "sample")),
		engine.State("contract", "Shrink the window", (*stochastic.LuusJaakola).Contract,
			engine.Then("converged")),

		engine.Decision("converged", "Is the window small?", (*stochastic.LuusJaakola).Converged,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "limit")),
		engine.Decision("limit", vianaLimitDoc, (*stochastic.LuusJaakola).Limit,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "sample")),
		engine.Final[*stochastic.LuusJaakola]("done", vianaDoneDoc),
		engine.Final[*stochastic.LuusJaakola]("solved", vianaRootDoc),
	},
})
