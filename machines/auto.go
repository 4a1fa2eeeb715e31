package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/auto"
)

var autoChart = engine.MustDeclare(engine.Spec[*auto.Search]{
	Name: "auto",
	Doc:  "The default: quadratic models first, and other methods where the function turns out rough",
	Parameters: []engine.Parameter{
		engine.Choice("search", "local ends when restarts stop paying; global looks for other minima until the budget ends", "local", "global"),
	},
	States: []engine.StateOf[*auto.Search]{
		engine.State("start", "Evaluate the start, and give each variable a scale", (*auto.Search).Start,
			engine.Then("descend"), engine.On(auto.Failed, "scatter")),
		engine.Nested("descend", "Go downhill on quadratic models", modelChart, (*auto.Search).BeginModel, (*auto.Search).EndModel,
			engine.On(auto.Ended, "holding"), engine.On(auto.Grid, "hold")).Until((*auto.Search).Dropped),
		engine.State("hold", "Hold the stepped variables, so that the others can settle", (*auto.Search).Hold,
			engine.Then("descend"), engine.On(auto.AllStepped, "holding")),
		engine.Decision("holding", "Are stepped variables being held?", (*auto.Search).Holding,
			engine.On(engine.Yes, "hop"), engine.On(engine.No, "review")),
		engine.State("hop", "Move a stepped variable to a neighbouring value", (*auto.Search).Hop,
			engine.Then("hold"), engine.On(auto.Failed, "hop"), engine.On(auto.NoneLeft, "review")),
		engine.State("review", "Count the restarts that gained nothing", (*auto.Search).Review,
			engine.On(auto.Again, "scatter"), engine.On(auto.Enough, "converged"),
			engine.On(auto.Infeasible, "infeasible"), engine.On(auto.Unbounded, "unbounded")),
		engine.State("scatter", "Draw a new start around the best point", (*auto.Search).Scatter,
			engine.Then("descend"), engine.On(auto.Failed, "scatter"), engine.On(auto.Hopeless, "failed")),
		engine.Final[*auto.Search]("converged", "Restarts find nothing better"),
		engine.Final[*auto.Search]("infeasible", "No point meets the constraints"),
		engine.Final[*auto.Search]("unbounded", "The objective falls without end"),
		engine.Final[*auto.Search]("failed", "No evaluation succeeds"),
	},
})

var _ = register(autoChart, auto.New, Traits{
	GoodFor: "any problem; the best answer for the fewest evaluations",
	Handles: Bounds | Steps | Inequalities | Equalities,
	Budget:  defaultBudget,
})
