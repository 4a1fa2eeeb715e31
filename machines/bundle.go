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
	Doc:        "A bundle method: keeps tangent planes from both sides of a kink, and steps along it",
	Source:     "Lukšan and Vlček (1998)",
	Parameters: partParameters(0.1, 5000),
	States: []engine.StateOf[*bundle.Search]{
		engine.State("start", partStartDoc, (*bundle.Search).Start,
			engine.Then("test"), engine.On(bundle.Failed, "scatter")),
		engine.State("scatter", partScatterDoc, (*bundle.Search).Scatter,
			engine.Then("test"), engine.On(bundle.Failed, "scatter")),
		engine.State("test", "Check on three close points that slopes can be measured", (*bundle.Search).Test,
			engine.Then("cut"), engine.On(bundle.Failed, "test"), engine.On(bundle.Stalled, "walk"), engine.On(bundle.Converged, "walk")),

		engine.State("cut", "Measure the slopes there, and keep the tangent plane", (*bundle.Search).Cut,
			engine.Then("learn"), engine.On(bundle.Stalled, "walk")),
		engine.State("learn", "Learn curvature from two planes on one smooth piece", (*bundle.Search).Learn,
			engine.Then("propose")),
		engine.State("propose", "Find the lowest point nearby that is above all the planes", (*bundle.Search).Propose,
			engine.Then("pace")),
		engine.State("pace", "Watch for creeping along a valley, and for a leap's end", (*bundle.Search).Pace,
			engine.Then("check"), engine.On(bundle.Creeping, "leap"), engine.On(bundle.Overshot, "cut")),
		engine.State("leap", "Jump far ahead along the valley, even if uphill", (*bundle.Search).Leap,
			engine.Then("cut")),
		engine.State("check", "See whether that step is worth taking", (*bundle.Search).Check,
			engine.Then("try"), engine.On(bundle.Doubtful, "test"), engine.On(bundle.Converged, "walk"), engine.On(bundle.Stalled, "walk")),

		engine.State("try", "Evaluate the step, and compare its gain with the promise", (*bundle.Search).Try,
			engine.On(bundle.Good, "extend"), engine.On(bundle.Fair, "move"), engine.On(bundle.Outside, "correct"), engine.On(bundle.Bad, "backtrack")),
		engine.State("extend", "Try twice as far", (*bundle.Search).Extend,
			engine.On(bundle.Good, "extend"), engine.On(bundle.Fair, "move")),
		engine.State("correct", "Bend the step back onto the constraints", (*bundle.Search).Correct,
			engine.On(bundle.Fair, "move"), engine.On(bundle.Bad, "backtrack")),
		engine.State("backtrack", "Try half as far", (*bundle.Search).Backtrack,
			engine.On(bundle.Bad, "backtrack"), engine.On(bundle.Fair, "move")),
		engine.State("move", "Move there if it is lower, and adjust the length of steps", (*bundle.Search).Move,
			engine.Then("limit")),
		engine.Decision("limit", partLimitDoc, (*bundle.Search).Limit,
			engine.On(engine.No, "foreseen"), engine.On(engine.Yes, "done")),
		engine.Decision("foreseen", "Did the planes foretell the value?", (*bundle.Search).Foreseen,
			engine.On(engine.No, "cut"), engine.On(engine.Yes, "propose")),

		engine.State("walk", partWalkDoc, (*bundle.Search).Walk,
			engine.On(bundle.Walking, "walk"), engine.On(bundle.Moved, "test"), engine.Then("done")),
		engine.Final[*bundle.Search]("done", "Report the best point"),
	},
})
