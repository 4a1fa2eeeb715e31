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
			engine.Then("large"), engine.On(auto.Failed, "scatter"), engine.On(auto.FewLeft, "enumerate")),

		engine.Decision("large", "Too many variables for models?", (*auto.Search).Large,
			engine.On(engine.No, "descend"), engine.On(engine.Yes, "stride")),
		engine.Nested("descend", "Go downhill on quadratic models", modelChart, (*auto.Search).BeginModel, (*auto.Search).EndModel,
			engine.On(auto.Ended, "stepped"), engine.On(auto.Rough, "kink"), engine.On(auto.Erratic, "sample")).Until((*auto.Search).Dropped),
		engine.Nested("stride", "Go downhill on measured slopes", lbfgsChart, (*auto.Search).BeginLarge, (*auto.Search).EndLarge,
			engine.On(auto.Ended, "stepped"), engine.On(auto.Rough, "kink"), engine.On(auto.Erratic, "sample")).Until((*auto.Search).Dropped),
		engine.Nested("kink", "Follow the kinks", bundleChart, (*auto.Search).BeginBundle, (*auto.Search).EndBundle,
			engine.On(auto.Ended, "stepped"), engine.On(auto.Erratic, "sample")).Until((*auto.Search).Dropped),
		engine.Nested("sample", "Sample through noise, plateaus and failures", cmaesChart, (*auto.Search).BeginSampling, (*auto.Search).EndSampling,
			engine.Then("stepped")).Until((*auto.Search).Dropped),

		engine.Decision("stepped", "How do the stepped variables stand?", (*auto.Search).Stepped,
			engine.On(auto.None, "review"), engine.On(auto.Free, "hold"), engine.On(auto.Better, "poll"), engine.On(auto.NoBetter, "hop")),
		engine.State("hold", "Hold the coarsest ones, so that the rest can settle", (*auto.Search).Hold,
			engine.Then("large"), engine.On(auto.AllHeld, "stepped")),
		engine.Nested("poll", "Try other values of the stepped variables alone", madsChart, (*auto.Search).BeginPoll, (*auto.Search).EndPoll,
			engine.On(auto.Better, "hold"), engine.On(auto.NoBetter, "hop")).Until((*auto.Search).Dropped),
		engine.State("hop", "Move one of them a step, and let the rest follow", (*auto.Search).Hop,
			engine.Then("large"), engine.On(auto.AllHeld, "stepped"), engine.On(auto.Failed, "hop"), engine.On(auto.NoneLeft, "review")),

		engine.State("review", "Count the restarts that gained nothing", (*auto.Search).Review,
			engine.On(auto.FewLeft, "enumerate"), engine.On(auto.Unfinished, "resume"), engine.On(auto.SweepDue, "sweep"),
			engine.On(auto.Again, "scatter"), engine.On(auto.Enough, "done")),
		engine.State("resume", "Go on from the best point, in scales that suit it", (*auto.Search).Resume,
			engine.Then("large")),
		engine.Nested("sweep", "Look all over the box for a better start", sweepChart, (*auto.Search).BeginSweep, (*auto.Search).EndSweep,
			engine.Then("large")).Until((*auto.Search).Dropped),
		engine.State("scatter", "Draw a new start around the best point", (*auto.Search).Scatter,
			engine.Then("large"), engine.On(auto.Failed, "scatter"), engine.On(auto.Hopeless, "review")),

		engine.State("enumerate", "Try the points of the grid that are left", (*auto.Search).Enumerate,
			engine.On(auto.FewLeft, "enumerate"), engine.Then("done")),
		engine.Final[*auto.Search]("done", "Report the best point, and how far to trust it"),
	},
})

var _ = register(autoChart, auto.New, Traits{
	GoodFor: "any problem; the best answer for the fewest evaluations",
	Handles: Bounds | Steps | Inequalities | Equalities,
	Budget:  defaultBudget,
})
