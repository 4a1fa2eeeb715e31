package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/lbfgs"
)

var _ = register(lbfgsChart, lbfgs.NewSearch, Traits{
	GoodFor: "hundreds or thousands of variables, in a smooth function",
	Handles: Bounds | Steps | Inequalities | Equalities,
})

var lbfgsChart = engine.MustDeclare(engine.Spec[*lbfgs.Search]{
	Name:       "lbfgs",
	Doc:        "Limited-memory BFGS on finite differences, with an augmented Lagrangian for constraints",
	Source:     "Liu and Nocedal (1989); Rockafellar (1973)",
	Parameters: partParameters(0.25, 100_000),
	States: []engine.StateOf[*lbfgs.Search]{
		engine.State("start", partStartDoc, (*lbfgs.Search).Start,
			engine.Then("slope"), engine.On(lbfgs.Failed, "scatter")),
		engine.State("scatter", partScatterDoc, (*lbfgs.Search).Scatter,
			engine.Then("slope"), engine.On(lbfgs.Failed, "scatter")),

		engine.State("slope", "Find the gradient by finite differences", (*lbfgs.Search).Slope,
			engine.Then("direct"), engine.On(lbfgs.Unpriced, "weigh")),
		engine.State("weigh", "Choose the first penalty of each constraint", (*lbfgs.Search).Weigh,
			engine.Then("slope")),
		engine.State("direct", "Find the direction by the two-loop recursion", (*lbfgs.Search).Direct,
			engine.Then("try"), engine.On(lbfgs.Settled, "reprice"), engine.On(lbfgs.Stuck, "widen")),

		engine.State("try", "Make Armijo's test on the full step, projected onto the bounds", (*lbfgs.Search).Try,
			engine.On(lbfgs.Better, "extend"), engine.On(lbfgs.NoBetter, "backtrack")),
		engine.State("extend", "Try twice as far", (*lbfgs.Search).Extend,
			engine.On(lbfgs.Better, "extend"), engine.On(lbfgs.NoBetter, "move")),
		engine.State("backtrack", "Make Armijo's test a quarter as far", (*lbfgs.Search).Backtrack,
			engine.On(lbfgs.Better, "move"), engine.On(lbfgs.NoBetter, "backtrack"),
			engine.On(lbfgs.Stuck, "widen"), engine.On(lbfgs.Settled, "reprice")),
		engine.State("move", "Interpolate a parabola, and move to the lowest point", (*lbfgs.Search).Move,
			engine.Then("limit")),
		engine.State("limit", partLimitDoc, (*lbfgs.Search).Limit,
			engine.On(engine.No, "slope"), engine.On(engine.Yes, "done")),

		engine.State("widen", "Turn to central differences, or to wider ones", (*lbfgs.Search).Widen,
			engine.Then("slope"), engine.On(lbfgs.Stalled, "walk")),
		engine.State("reprice", "Stop at a KKT point; else update the multipliers and penalties", (*lbfgs.Search).Reprice,
			engine.Then("slope"), engine.On(lbfgs.Converged, "walk"), engine.On(lbfgs.Stalled, "walk")),
		engine.State("walk", partWalkDoc, (*lbfgs.Search).Walk,
			engine.On(lbfgs.Walking, "walk"), engine.On(lbfgs.Moved, "slope"), engine.Then("done")),
		engine.Final[*lbfgs.Search]("done", "Report the best point"),
	},
})
