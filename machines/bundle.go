package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/bundle"
)

var _ = register(bundleChart, bundle.NewSearch, Traits{
	GoodFor:      "kinks (abs, min, max) in a function without noise",
	Handles:      Bounds | Steps | Inequalities | Equalities,
	MaxVariables: 1000, MaxConstraints: 1000,
})

var bundleChart = engine.MustDeclare(engine.Spec[*bundle.Search]{
	Name:       "bundle",
	Doc:        "A proximal bundle method: keeps gradients from both sides of a kink, and steps along it",
	Source:     "Lukšan and Vlček (1998)",
	Parameters: partParameters(0.1, 5000),
	States: []engine.StateOf[*bundle.Search]{
		engine.State("start", partStartDoc, (*bundle.Search).Start,
			engine.Then("test"), engine.On(bundle.Failed, "scatter")),
		engine.State("scatter", partScatterDoc, (*bundle.Search).Scatter,
			engine.Then("test"), engine.On(bundle.Failed, "scatter")),
		engine.State("test", "Check on three close points that finite differences will work", (*bundle.Search).Test,
			engine.Then("cut"), engine.On(bundle.Failed, "test"), engine.On(bundle.Stalled, "walk"), engine.On(bundle.Converged, "walk")),

		engine.State("cut", "Add a cut: the linearisation there, by finite differences", (*bundle.Search).Cut,
			engine.Then("learn"), engine.On(bundle.Stalled, "walk")),
		engine.State("learn", "Update the metric by BFGS, from two cuts on one smooth piece", (*bundle.Search).Learn,
			engine.Then("propose")),
		engine.State("propose", "Minimise the cutting-plane model plus the proximal term", (*bundle.Search).Propose,
			engine.Then("pace")),
		engine.State("pace", "Watch for slow progress along a valley, and judge the last leap", (*bundle.Search).Pace,
			engine.Then("check"), engine.On(bundle.Creeping, "leap"), engine.On(bundle.Overshot, "cut")),
		engine.State("leap", "Extrapolate along the valley, even if uphill", (*bundle.Search).Leap,
			engine.Then("cut")),
		engine.State("check", "Stop if the predicted reduction is negligible, or never achieved", (*bundle.Search).Check,
			engine.Then("try"), engine.On(bundle.Doubtful, "test"), engine.On(bundle.Converged, "walk"), engine.On(bundle.Stalled, "walk")),

		engine.State("try", "Evaluate the step, and compare actual with predicted reduction", (*bundle.Search).Try,
			engine.On(bundle.Good, "extend"), engine.On(bundle.Fair, "move"), engine.On(bundle.Outside, "correct"), engine.On(bundle.Bad, "backtrack")),
		engine.State("extend", "Try twice as far", (*bundle.Search).Extend,
			engine.On(bundle.Good, "extend"), engine.On(bundle.Fair, "move")),
		engine.State("correct", "Try a second-order correction for the constraints", (*bundle.Search).Correct,
			engine.On(bundle.Fair, "move"), engine.On(bundle.Bad, "backtrack")),
		engine.State("backtrack", "Try half as far", (*bundle.Search).Backtrack,
			engine.On(bundle.Bad, "backtrack"), engine.On(bundle.Fair, "move")),
		engine.State("move", "Take a serious step if lower, else a null step; rescale the metric", (*bundle.Search).Move,
			engine.Then("limit")),
		engine.State("limit", partLimitDoc, (*bundle.Search).Limit,
			engine.On(engine.No, "foreseen"), engine.On(engine.Yes, "done")),
		engine.Decision("foreseen", "Did the cuts predict the value well?", (*bundle.Search).Foreseen,
			engine.On(engine.No, "cut"), engine.On(engine.Yes, "propose")),

		engine.State("walk", partWalkDoc, (*bundle.Search).Walk,
			engine.On(bundle.Walking, "walk"), engine.On(bundle.Moved, "test"), engine.Then("done")),
		engine.Final[*bundle.Search]("done", "Report the best point"),
	},
})
