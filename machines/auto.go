package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/auto"
)

var autoParameters = []engine.Parameter{
	engine.Choice("search", "local ends when restarts stop paying; global looks for other minima until the budget ends", "local", "global"),
	engine.Real("tolerance", 1e-10, "The relative change in f that no longer matters").AtLeast(0).AtMost(0.5),
	engine.Whole("restarts", 0, "The most restarts, or 0 for none; if auto, as many as seem to pay").AtLeast(0).Automatic(),
}

var autoChart = engine.MustDeclare(engine.Spec[*auto.Search]{
	Name:       "auto",
	Doc:        "The default: quadratic models first, and other methods where the function turns out rough",
	Parameters: autoParameters,
	States: []engine.StateOf[*auto.Search]{
		engine.State("meet", "Move the start to meet the cheap constraints, those on the variables alone", (*auto.Search).Meet,
			engine.Then("start"), engine.On(auto.Hopeless, "done")),
		engine.State("start", "Evaluate the start, and give each variable a scale", (*auto.Search).Start,
			engine.Then("descend"), engine.On(auto.Failed, "scatter"), engine.On(auto.FewLeft, "enumerate")),

		engine.Nested("descend", "Go downhill to a local minimum", descentChart, (*auto.Search).BeginDescent, (*auto.Search).EndDescent,
			engine.On(auto.Ended, "stepped"), engine.On(auto.Behind, "review"), engine.On(auto.Known, "review"),
			engine.On(auto.Creeping, "review"), engine.On(auto.Decided, "review")),
		engine.Decision("stepped", "Are there stepped variables?", (*auto.Search).HasSteps,
			engine.On(engine.No, "review"), engine.On(engine.Yes, "integers")),
		engine.Nested("integers", "Search among the values of the stepped variables", integersChart, (*auto.Search).BeginIntegers, (*auto.Search).EndIntegers,
			engine.Then("branch")),
		engine.State("branch", "Try the best points of the grid that meet the cheap constraints", (*auto.Search).Branch,
			engine.On(auto.Again, "branch"), engine.On(auto.Better, "descend"), engine.On(auto.NoneLeft, "review")),

		engine.State("review", "Count the restarts that gained nothing", (*auto.Search).Review,
			engine.On(auto.FewLeft, "enumerate"), engine.On(auto.Unfinished, "resume"), engine.On(auto.SweepDue, "sweep"),
			engine.On(auto.Again, "scatter"), engine.On(auto.Enough, "unconfirmed")),
		engine.State("resume", "Go on from the best point, in scales that suit it", (*auto.Search).Resume,
			engine.Then("descend")),
		engine.Nested("sweep", "Look all over the box for a better start", sweepChart, (*auto.Search).BeginSweep, (*auto.Search).EndSweep,
			engine.Then("descend")).Until((*auto.Search).Dropped),
		engine.State("scatter", "Draw a new start around the best point", (*auto.Search).Scatter,
			engine.Then("descend"), engine.On(auto.Failed, "scatter"), engine.On(auto.Hopeless, "review")),

		engine.Decision("unconfirmed", "Has the answer yet to be confirmed by a fresh descent?", (*auto.Search).NeedsConfirming,
			engine.On(engine.Yes, "rescale"), engine.On(engine.No, "relax")),
		engine.State("rescale", "Measure each variable's scale at the answer", (*auto.Search).Rescale,
			engine.On(auto.Unfinished, "rescale"), engine.Then("descend")),
		engine.State("relax", "If no point is feasible, step toward the least violation", (*auto.Search).Relax,
			engine.On(auto.Again, "relax"), engine.On(auto.Better, "descend"), engine.On(auto.Enough, "done")),

		engine.State("enumerate", "Try the points of the grid that are left", (*auto.Search).Enumerate,
			engine.On(auto.FewLeft, "enumerate"), engine.Then("done")),
		engine.Final[*auto.Search]("done", "Report the best point, and how far to trust it"),
	},
})

var _ = register(autoChart, auto.New, Traits{
	GoodFor: "any problem; the best answer for the fewest evaluations",
	Handles: Bounds | Steps | Inequalities | Equalities | Choices,
	Budget:  defaultBudget,
})
