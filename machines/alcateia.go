package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/stochastic"
)

var _ = register(alcateiaChart, stochastic.NewPack, Traits{
	GoodFor: "a global search of a box, when millions of evaluations are cheap",
	Handles: vianaFeatures, Needs: Box, MaxVariables: maxPopulationVariables,
})

var alcateiaChart = engine.MustDeclare(engine.Spec[*stochastic.Pack]{
	Name:   "alcateia",
	Doc:    "Wolf pack: each wolf searches at random around itself, then all close in on the best",
	Source: "Viana (2017), section 4.1",
	Parameters: []engine.Parameter{
		engine.Whole("max_iterations", 100, "Limit on the rounds").AtLeast(1).Alias("rounds", "Le"),
		engine.Whole("wolves", 100, "Size of the pack").AtLeast(2).AtMost(maxMembers).Alias("N"),
		engine.Whole("sweeps", 500, "Trials of each wolf in the first round").AtLeast(1).Alias("Li"),
		engine.Real("contraction", 0.01, "Share by which the sweeps fall each round").AtLeast(0).Below(1).Alias("c"),
		engine.Real("independence", 4, "Weight of a wolf's own place, against 1 for the alpha's").AtLeast(0).Alias("id"),
		engine.Real("radius", 1, "First radius of each wolf, as a share of the box").Above(0).Alias("delta"),
		vianaTolerance,
	},
	States: []engine.StateOf[*stochastic.Pack]{
		engine.State("init", "Scatter the wolves over the box", (*stochastic.Pack).Init,
			engine.Then("search"), engine.On(stochastic.Root, "solved")),
		engine.State("search", "Each wolf tries a point inside its radius", (*stochastic.Pack).Sweep,
			engine.Then("move"), engine.On(stochastic.Root, "solved")),
		engine.State("move", "Each wolf moves there if that is better", (*stochastic.Pack).Move,
			engine.Then("swept")),
		engine.Decision("swept", "Has the round had all its sweeps?", (*stochastic.Pack).Swept,
			engine.On(engine.Yes, "elect"), engine.On(engine.No, "search")),

		engine.State("elect", "Make the best wolf the alpha; cut the sweeps", (*stochastic.Pack).Elect,
			engine.Then("gather")),
		engine.State("gather", "Pull the others towards the alpha", (*stochastic.Pack).Gather,
			engine.Then("measure"), engine.On(stochastic.Root, "solved")),
		engine.State("measure", "Set each radius to the distance from the alpha", (*stochastic.Pack).Measure,
			engine.Then("converged")),

		engine.Decision("converged", "Has the pack closed in?", (*stochastic.Pack).Converged,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "limit")),
		engine.Decision("limit", vianaLimitDoc, (*stochastic.Pack).Limit,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "search")),
		engine.Final[*stochastic.Pack]("done", vianaDoneDoc),
		engine.Final[*stochastic.Pack]("solved", vianaRootDoc),
	},
})
