package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/cmaes"
)

var _ = register(cmaesChart, cmaes.NewSearch, Traits{
	GoodFor: "noisy, rugged or failing functions that are cheap to evaluate",
	Handles: Bounds | Steps | Inequalities | Equalities,
})

var cmaesChart = engine.MustDeclare(engine.Spec[*cmaes.Search]{
	Name:   "cmaes",
	Doc:    "CMA-ES: samples a normal distribution, and fits its mean and covariance to the better points",
	Source: "Hansen (2016); constraints after Atamna, Auger and Hansen (2016)",
	Parameters: partParameters(0.3, 100_000,
		engine.Whole("population", 0, "Points in a generation; 4 + 3 ln n, raised to fill the jobs, if auto").
			AtLeast(4).AtMost(2000).Automatic().Alias("lambda"),
		engine.Real("tolerance", 1e-10, "Stop when the standard deviation is this fraction of each variable's size").Above(0)),
	States: []engine.StateOf[*cmaes.Search]{
		engine.State("start", partStartDoc, (*cmaes.Search).Start,
			engine.Then("sample"), engine.On(cmaes.Failed, "scatter")),
		engine.State("scatter", partScatterDoc, (*cmaes.Search).Scatter,
			engine.Then("sample"), engine.On(cmaes.Failed, "scatter")),

		engine.State("sample", "Draw and evaluate a generation from the normal distribution", (*cmaes.Search).Sample,
			engine.Then("rank"), engine.On(cmaes.Failed, "retreat")),
		engine.State("retreat", "Go back to the best point, and halve the step size", (*cmaes.Search).Retreat,
			engine.Then("sample"), engine.On(cmaes.Stalled, "done")),
		engine.State("rank", "Sort by the augmented Lagrangian, with a penalty outside the box", (*cmaes.Search).Rank,
			engine.Then("move"), engine.On(cmaes.Tied, "widen")),
		engine.State("widen", "Increase the step size, to see past the plateau", (*cmaes.Search).Widen,
			engine.Then("move")),
		engine.State("move", "Recombine the better half into the new mean; update the multipliers", (*cmaes.Search).Move,
			engine.Then("adapt")),
		engine.State("adapt", "Update the evolution paths, the step size and the covariance", (*cmaes.Search).Adapt,
			engine.Then("decompose")),
		engine.State("decompose", "Find the eigenvectors of the covariance", (*cmaes.Search).Decompose,
			engine.Then("check"), engine.On(cmaes.Stalled, "done")),

		engine.State("check", "Stop if the points or their values agree, or on stagnation", (*cmaes.Search).Check,
			engine.Then("limit"), engine.On(cmaes.Converged, "done"), engine.On(cmaes.Stalled, "done")),
		engine.State("limit", partLimitDoc, (*cmaes.Search).Limit,
			engine.On(engine.No, "sample"), engine.On(engine.Yes, "done")),
		engine.Final[*cmaes.Search]("done", "Report the best point"),
	},
})
