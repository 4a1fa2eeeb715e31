package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/model"
)

var modelChart = engine.MustDeclare(engine.Spec[*model.Search]{
	Name:   "model",
	Doc:    "Trust-region steps on quadratic models of the objective and the constraints",
	Source: "After Powell (2006), NEWUOA, and Ragonneau and Zhang (2022), COBYQA",
	Parameters: []engine.Parameter{
		engine.Real("radius", 0.5, "Length of the first steps, as a share of each variable's size").AtLeast(1e-8).AtMost(1e8),
	},
	States: []engine.StateOf[*model.Search]{
		engine.State("start", "Evaluate the start", (*model.Search).Start,
			engine.Then("stencil"), engine.On(model.Blocked, "stuck")),
		engine.State("stencil", "Evaluate points along each axis", (*model.Search).Stencil,
			engine.Then("rescale"), engine.On(model.Crashed, "stencil"), engine.On(model.Blocked, "stuck")),
		engine.State("rescale", "Correct any scale that is far too large or small", (*model.Search).Rescale,
			engine.On(model.Balanced, "fit"), engine.On(model.Lopsided, "stencil")),
		engine.State("fit", "Fit a quadratic to the objective and to each constraint", (*model.Search).Fit,
			engine.Then("propose")),
		engine.State("propose", "Find the models' best step within the radius", (*model.Search).Propose,
			engine.On(model.Promising, "try"), engine.On(model.TooShort, "diagnose")),
		engine.State("try", "Evaluate the step; widen the radius if the models were right, else narrow it", (*model.Search).Try,
			engine.On(model.Paid, "fit"), engine.On(model.Crashed, "retreat"), engine.On(model.Missed, "diagnose"), engine.On(model.Unbounded, "unbounded")),
		engine.State("diagnose", "Find out why there was no gain", (*model.Search).Diagnose,
			engine.On(model.TooBold, "fit"), engine.On(model.Unsure, "explore"), engine.On(model.Walled, "lean"),
			engine.On(model.ProbeDue, "probe"), engine.On(model.Sure, "judge")),
		engine.State("explore", "Evaluate where the models know least", (*model.Search).Explore,
			engine.Then("fit")),
		engine.State("lean", "Check that a wall in the way is really there", (*model.Search).Lean,
			engine.Then("fit")),
		engine.State("retreat", "Find a line that runs into the region that fails", (*model.Search).Retreat,
			engine.Then("bisect")),
		engine.State("bisect", "Halve the line toward the edge of that region", (*model.Search).Bisect,
			engine.On(model.Wide, "bisect"), engine.Then("tilt")),
		engine.State("tilt", "Do so on lines beside it, and keep the edge as a wall", (*model.Search).Tilt,
			engine.On(model.Wide, "tilt"), engine.Then("fit"), engine.On(model.Missed, "diagnose"), engine.On(model.Blocked, "stuck")),
		engine.State("probe", "Zoom in on the sharpest bend of the missed step", (*model.Search).Probe,
			engine.On(model.Smooth, "diagnose"), engine.On(model.Suspect, "listen"), engine.On(model.Rough, "stuck")),
		engine.State("judge", "Decide whether a closer look is worth it", (*model.Search).Judge,
			engine.On(model.Coarse, "refine"), engine.On(model.Converged, "converged"), engine.On(model.Known, "converged"),
			engine.On(model.Suspect, "listen"), engine.On(model.Drowned, "widen"), engine.On(model.Linger, "explore"), engine.On(model.Noisy, "converged"), engine.On(model.Flat, "stuck"), engine.On(model.Blocked, "stuck"), engine.On(model.Grid, "stuck")),
		engine.State("listen", "Look for noise along a line", (*model.Search).Listen,
			engine.On(model.Drowned, "widen"), engine.On(model.Smooth, "refine"), engine.On(model.Rough, "stuck")),
		engine.State("widen", "Step back until the shape shows above the noise", (*model.Search).Widen,
			engine.Then("fit")),
		engine.State("refine", "Allow a smaller radius", (*model.Search).Refine,
			engine.Then("fit")),
		engine.Final[*model.Search]("converged", "At a minimum"),
		engine.Final[*model.Search]("stuck", "Quadratics can do no more here"),
		engine.Final[*model.Search]("unbounded", "The objective falls without end"),
	},
})

var _ = register(modelChart, model.New, Traits{
	GoodFor: "smooth functions that are costly to evaluate",
	Handles: Bounds | Steps | Inequalities | Equalities,
	Budget:  defaultBudget,
})

// defaultBudget is the number of evaluations that auto and its parts get when the user sets none.
func defaultBudget(n int) int { return 2000 * (n + 1) }
