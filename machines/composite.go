package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/composite"
)

var _ = register(compositeChart, composite.New, Traits{
	GoodFor:      "fits, and formulas with abs, max or min of smooth pieces",
	Handles:      Bounds | Inequalities | Equalities,
	Budget:       defaultBudget,
	MaxVariables: 200, MaxConstraints: 2000,
	UsesArchive: true,
})

var compositeChart = engine.MustDeclare(engine.Spec[*composite.Search]{
	Name:       "composite",
	Doc:        "Trust-region steps on the problem's own formula, with only its smooth pieces approximated",
	Source:     "After Fletcher (1982), Golub and Pereyra (1973), and Zhang, Conn and Scheinberg (2010)",
	Parameters: partParameters(0.5, 5000),
	States: []engine.StateOf[*composite.Search]{
		engine.State("start", partStartDoc, (*composite.Search).Start,
			engine.Then("choose"), engine.On(composite.Failed, "scatter")),
		engine.State("scatter", partScatterDoc, (*composite.Search).Scatter,
			engine.Then("choose"), engine.On(composite.Failed, "scatter")),
		engine.Decision("choose", "Is it all a formula, or is part of it measured?", (*composite.Search).Choose,
			engine.On(composite.Exact, "expand"), engine.On(composite.Measured, "fit"), engine.On(composite.Unsampled, "stencil")),

		engine.State("expand", "Differentiate the formula's smooth pieces", (*composite.Search).Expand,
			engine.Then("propose"), engine.On(composite.Ended, "conclude")),
		engine.State("propose", "Find the best step for the expanded pieces", (*composite.Search).Propose,
			engine.On(composite.Promising, "try"), engine.On(composite.TooShort, "check")),
		engine.State("try", "Evaluate the step", (*composite.Search).Try,
			engine.On(composite.Paid, "resize"), engine.On(composite.Missed, "correct")),
		engine.State("correct", "Refit linear parameters, or return to what binds", (*composite.Search).Correct,
			engine.Then("resize"), engine.On(composite.Again, "correct")),
		engine.State("resize", "Move if it gained, and resize the trust region", (*composite.Search).Resize,
			engine.Then("limit")),
		engine.State("check", "Look for a gain in a fresh trust region", (*composite.Search).Check,
			engine.On(composite.Better, "limit"), engine.On(composite.NoBetter, "probe"), engine.On(composite.Ended, "conclude")),
		engine.State("probe", "Evaluate where the curvature is flat or negative", (*composite.Search).Probe,
			engine.On(composite.Better, "limit"), engine.On(composite.Ended, "conclude")),
		engine.State("conclude", "End, or retry a fit with its linear parameters eliminated", (*composite.Search).Conclude,
			engine.On(composite.Again, "limit"), engine.On(composite.Converged, "converged"), engine.On(composite.Stalled, "stalled")),

		engine.State("stencil", "Take known points, or evaluate one along each axis", (*composite.Search).Stencil,
			engine.Then("fit")),
		engine.State("fit", "Fit a quadratic to each measured output", (*composite.Search).Fit,
			engine.Then("minimize")),
		engine.State("minimize", "Minimise the formula of those models", (*composite.Search).Minimize,
			engine.On(composite.Promising, "evaluate"), engine.On(composite.TooShort, "judge")),
		engine.State("evaluate", "Evaluate that point, and resize the trust region", (*composite.Search).Evaluate,
			engine.On(composite.Paid, "limit"), engine.On(composite.Missed, "judge"), engine.On(composite.Stalled, "stalled")),
		engine.State("judge", "Find out why there was no gain", (*composite.Search).Judge,
			engine.On(composite.Wide, "limit"), engine.On(composite.Unsure, "explore"), engine.On(composite.Sure, "refine")),
		engine.State("explore", "Evaluate where the models know least", (*composite.Search).Explore,
			engine.Then("limit")),
		engine.State("refine", "Lower the least radius", (*composite.Search).Refine,
			engine.On(composite.Coarse, "limit"), engine.On(composite.Fine, "verify")),
		engine.State("verify", "Test that the outputs are smooth and nothing is left", (*composite.Search).Verify,
			engine.On(composite.Coarse, "limit"), engine.On(composite.Converged, "converged"), engine.On(composite.Stalled, "stalled")),

		engine.State("limit", partLimitDoc, (*composite.Search).Limit,
			engine.On(engine.No, "choose"), engine.On(engine.Yes, "stalled")),
		engine.Final[*composite.Search]("converged", "At a minimum that has been checked"),
		engine.Final[*composite.Search]("stalled", "It can go no further, and says why"),
	},
})
