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
	Doc:    "CMA-ES: a cloud of random points that moves and stretches toward its better half",
	Source: "Hansen (2016); constraints after Atamna, Auger and Hansen (2016)",
	Parameters: partParameters(0.3, 100_000,
		engine.Whole("population", 0, "Points in a generation; 4 + 3 ln n, raised to fill the jobs, if auto").
			AtLeast(4).AtMost(2000).Automatic().Alias("lambda"),
		engine.Real("tolerance", 1e-10, "Stop when the cloud is this share of each variable's size").Above(0)),
	States: []engine.StateOf[*cmaes.Search]{
		engine.State("start", partStartDoc, (*cmaes.Search).Start,
			engine.Then("sample"), engine.On(cmaes.Failed, "scatter")),
		engine.State("scatter", partScatterDoc, (*cmaes.Search).Scatter,
			engine.Then("sample"), engine.On(cmaes.Failed, "scatter")),

		engine.State("sample", "Draw and evaluate a cloud of points around the mean", (*cmaes.Search).Sample,
			engine.Then("rank"), engine.On(cmaes.Failed, "retreat")),
		engine.State("retreat", "Go back to the best point, with a smaller cloud", (*cmaes.Search).Retreat,
			engine.Then("sample"), engine.On(cmaes.Stalled, "done")),
		engine.State("rank", "Order the points by value, with a price on each violation", (*cmaes.Search).Rank,
			engine.Then("move"), engine.On(cmaes.Tied, "widen")),
		engine.State("widen", "Enlarge the cloud to see past the plateau", (*cmaes.Search).Widen,
			engine.Then("move")),
		engine.State("move", "Move the mean to the better half, and adjust the prices", (*cmaes.Search).Move,
			engine.Then("adapt")),
		engine.State("adapt", "Stretch the cloud along good steps, and squeeze it along bad ones", (*cmaes.Search).Adapt,
			engine.Then("decompose")),
		engine.State("decompose", "Find the cloud's new axes", (*cmaes.Search).Decompose,
			engine.Then("check"), engine.On(cmaes.Stalled, "done")),

		engine.State("check", "See whether the cloud has closed in, or has stopped gaining", (*cmaes.Search).Check,
			engine.Then("limit"), engine.On(cmaes.Converged, "done"), engine.On(cmaes.Stalled, "done")),
		engine.Decision("limit", partLimitDoc, (*cmaes.Search).Limit,
			engine.On(engine.No, "sample"), engine.On(engine.Yes, "done")),
		engine.Final[*cmaes.Search]("done", "Report the best point"),
	},
})
