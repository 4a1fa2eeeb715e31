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
			engine.Then("stencil"), engine.On(model.Stuck, "stuck")),
		engine.State("stencil", "Evaluate points along each axis", (*model.Search).Stencil,
			engine.Then("rescale"), engine.On(model.Failed, "stencil"), engine.On(model.Stuck, "stuck")),
		engine.State("rescale", "Correct any scale that is far too large or small", (*model.Search).Rescale,
			engine.On(model.Balanced, "fit"), engine.On(model.Lopsided, "stencil")),

		engine.State("fit", "Fit a quadratic to the objective and to each constraint", (*model.Search).Fit,
			engine.Then("propose")),
		engine.State("propose", "Find the models' best step within the radius", (*model.Search).Propose,
			engine.On(model.Promising, "try"), engine.On(model.TooShort, "probe_due")),
		engine.State("try", "Evaluate it; grow the radius if it paid, else shrink it", (*model.Search).Try,
			engine.On(model.Paid, "fit"), engine.On(model.Missed, "probe_due"),
			engine.On(model.Failed, "survey"), engine.On(model.Unbounded, "unbounded")),
		engine.Nested("survey", "Measure the edge of the region that fails, as a wall", surveyChart, (*model.Search).BeginSurvey, (*model.Search).EndSurvey,
			engine.On(model.Paid, "fit"), engine.On(model.Missed, "probe_due"), engine.On(model.Stuck, "stuck")),

		engine.Decision("probe_due", "Time to look for a kink?", (*model.Search).ProbeIsDue,
			engine.On(engine.No, "finest"), engine.On(engine.Yes, "probe")),
		engine.State("probe", "Zoom in on the sharpest bend along the step", (*model.Search).Probe,
			engine.On(model.Smooth, "finest"), engine.On(model.Suspect, "listen"), engine.On(model.Stuck, "stuck")),
		engine.Decision("finest", "Was the radius at its least?", (*model.Search).WasFinest,
			engine.On(engine.No, "fit"), engine.On(engine.Yes, "check")),
		engine.State("check", "See whether the models know enough", (*model.Search).Check,
			engine.On(model.Sure, "judge"), engine.On(model.Unsure, "explore"), engine.On(model.Walled, "lean")),
		engine.State("lean", "Test that a wall in the way is really there", (*model.Search).Lean,
			engine.Then("fit")),

		engine.State("judge", "Decide whether a closer look is worth it", (*model.Search).Judge,
			engine.On(model.Coarse, "refine"), engine.On(model.Suspect, "listen"), engine.On(model.Noisy, "compare"),
			engine.On(model.Converged, "converged"), engine.On(model.Stuck, "stuck")),
		engine.State("compare", "Compare the changes over one radius with the noise", (*model.Search).Compare,
			engine.On(model.Coarse, "refine"), engine.On(model.Drowned, "widen"), engine.On(model.Unsure, "explore"),
			engine.On(model.Suspect, "listen"), engine.On(model.Converged, "converged")),
		engine.State("listen", "Measure noise and plateaus along a line", (*model.Search).Listen,
			engine.On(model.Smooth, "refine"), engine.On(model.Drowned, "widen"), engine.On(model.Stuck, "stuck")),
		engine.State("explore", "Evaluate where the models know least", (*model.Search).Explore,
			engine.Then("fit")),
		engine.State("refine", "Lower the least radius", (*model.Search).Refine,
			engine.Then("fit")),
		engine.State("widen", "Raise the least radius", (*model.Search).Widen,
			engine.Then("fit")),

		engine.Final[*model.Search]("converged", "At a minimum, as far as can be told"),
		engine.Final[*model.Search]("stuck", "A kink, a plateau, a grid or failures stop it"),
		engine.Final[*model.Search]("unbounded", "The objective falls without end"),
	},
})

var surveyChart = engine.MustDeclare(engine.Spec[*model.Survey]{
	Name: "survey",
	Doc:  "Finds the plane between points that have a value and points that fail",
	States: []engine.StateOf[*model.Survey]{
		engine.State("retreat", "Pick a line from a good point to a failed one", (*model.Survey).Retreat,
			engine.Then("bisect")),
		engine.State("bisect", "Halve it toward the edge between them", (*model.Survey).Bisect,
			engine.On(model.Wide, "bisect"), engine.Then("tilt")),
		engine.State("tilt", "Do the same on a line beside it for each variable", (*model.Survey).Tilt,
			engine.On(model.Wide, "tilt"), engine.Then("done")),
		engine.Final[*model.Survey]("done", "The edge's place and tilt are known"),
	},
})

var _ = register(modelChart, model.New, Traits{
	GoodFor: "smooth functions that are costly to evaluate",
	Handles: Bounds | Steps | Inequalities | Equalities,
	Budget:  defaultBudget,

	MaxVariables:   200,
	MaxConstraints: 500,
})

// defaultBudget is the number of evaluations that auto and its parts get when the user sets none.
func defaultBudget(n int) int { return 2000 * (n + 1) }
