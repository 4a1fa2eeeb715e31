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
		engine.Nested("start", "Get the points for the first models", designChart, (*model.Search).Enter, (*model.Search).Leave,
			engine.Then("fit"), engine.On(model.Stuck, "stuck")),

		engine.State("precondition", "Now and then, adapt the coordinates to the curvature", (*model.Search).UpdateBasis,
			engine.Then("fit")),
		engine.State("fit", "Fit a quadratic to the objective and to each constraint", (*model.Search).FitModels,
			engine.Then("propose")),
		engine.State("propose", "Solve the trust-region subproblem", (*model.Search).Propose,
			engine.On(model.Promising, "try"), engine.On(model.TooShort, "probe_due")),
		engine.State("try", "Evaluate the step", (*model.Search).TryStep,
			engine.Then("rate"), engine.On(model.Failed, "retry")),
		engine.State("retry", "Try again a hair away, in case it crashed by chance", (*model.Search).Retry,
			engine.Then("rate")),
		engine.State("rate", "Compare the actual reduction with the predicted one", (*model.Search).Rate,
			engine.Then("accept"), engine.On(model.Noisy, "accept_in_noise"), engine.On(model.Failed, "survey")),
		engine.State("accept", "Move if it is better, and resize the region", (*model.Search).Accept,
			engine.On(model.Paid, "precondition"), engine.On(model.Missed, "probe_due"), engine.On(model.Unbounded, "unbounded")),
		engine.State("accept_in_noise", "Move unless it is clearly worse", (*model.Search).AcceptInNoise,
			engine.Then("finest")),
		engine.Nested("survey", "Measure the hidden constraint that it crossed", surveyChart, (*model.Search).BeginSurvey, (*model.Search).EndSurvey,
			engine.On(model.Paid, "precondition"), engine.On(model.Missed, "probe_due"), engine.On(model.Stuck, "stuck")),

		engine.Decision("probe_due", "Time to look for a kink?", (*model.Search).ProbeIsDue,
			engine.On(engine.No, "finest"), engine.On(engine.Yes, "probe")),
		engine.Nested("probe", "Look for a kink along a step that went uphill", probeChart, (*model.Search).BeginProbe, (*model.Search).EndProbe,
			engine.On(model.Smooth, "finest"), engine.On(model.Suspect, "resolution"), engine.On(model.Stuck, "stuck")),
		engine.Decision("finest", "Was the radius at its least?", (*model.Search).WasFinest,
			engine.On(engine.No, "precondition"), engine.On(engine.Yes, "check")),
		engine.State("check", "See whether the points are well placed", (*model.Search).Check,
			engine.On(model.Sure, "resolution"), engine.On(model.Unsure, "explore"), engine.On(model.Walled, "lean")),
		engine.State("lean", "Test that a hidden constraint in the way is really there", (*model.Search).Lean,
			engine.Then("precondition")),
		engine.State("explore", "Geometry step: evaluate where the models know least", (*model.Search).Explore,
			engine.Then("precondition")),
		engine.Nested("resolution", "Change the least radius, or stop", resolutionChart, (*model.Search).Enter, (*model.Search).LeaveResolution,
			engine.Then("precondition"), engine.On(model.Unsure, "explore"), engine.On(model.Converged, "converged"), engine.On(model.Stuck, "stuck")),

		engine.Final[*model.Search]("converged", "At a minimum, as far as can be told"),
		engine.Final[*model.Search]("stuck", "A kink, a plateau, a grid or failures stop it"),
		engine.Final[*model.Search]("unbounded", "The objective falls without end"),
	},
})

var designChart = engine.MustDeclare(engine.Spec[*model.Search]{
	Name: "design",
	Doc:  "Gets the points for the first quadratic models",
	States: []engine.StateOf[*model.Search]{
		engine.State("start", "Evaluate the start", (*model.Search).Start,
			engine.Then("recall"), engine.On(model.Stuck, "stuck")),
		engine.State("recall", "In a warm start, fit to the archive's points, and move to the best", (*model.Search).Recall,
			engine.On(model.Sure, "done"), engine.On(model.Paid, "recall"), engine.On(model.Unsure, "stencil")),
		engine.State("stencil", "Evaluate points along each axis", (*model.Search).Stencil,
			engine.Then("rescale"), engine.On(model.Failed, "stencil"), engine.On(model.Stuck, "stuck")),
		engine.State("rescale", "Correct any scale that is far too large or small", (*model.Search).Rescale,
			engine.On(model.Balanced, "done"), engine.On(model.Lopsided, "stencil")),
		engine.Final[*model.Search]("done", "There are points enough"),
		engine.Final[*model.Search]("stuck", "No point near the start has a value"),
	},
})

var resolutionChart = engine.MustDeclare(engine.Spec[*model.Search]{
	Name: "resolution",
	Doc:  "Decides how to go on when nothing more can be gained at the least radius",
	States: []engine.StateOf[*model.Search]{
		engine.Decision("suspect", "Has a probe met what may be noise?", (*model.Search).IsSuspect,
			engine.On(engine.No, "judge"), engine.On(engine.Yes, "listen")),
		engine.State("judge", "Test for convergence, and for signs of roughness", (*model.Search).Judge,
			engine.On(model.Coarse, "refine"), engine.On(model.Suspect, "listen"), engine.On(model.Noisy, "compare"),
			engine.On(model.Converged, "converged"), engine.On(model.Stuck, "stuck")),
		engine.State("compare", "Compare the changes over one radius with the noise", (*model.Search).Compare,
			engine.On(model.Coarse, "refine"), engine.On(model.Drowned, "widen"), engine.On(model.Unsure, "go_on"),
			engine.On(model.Suspect, "listen"), engine.On(model.Converged, "converged")),
		engine.State("listen", "Estimate the noise from a table of differences", (*model.Search).Listen,
			engine.On(model.Smooth, "refine"), engine.On(model.Drowned, "widen"), engine.On(model.Stuck, "stuck")),
		engine.State("refine", "Lower the least radius", (*model.Search).Refine,
			engine.Then("go_on")),
		engine.State("widen", "Raise the least radius", (*model.Search).Widen,
			engine.Then("go_on")),
		engine.Final[*model.Search]("go_on", "The search goes on"),
		engine.Final[*model.Search]("converged", "Nothing that matters is left to gain"),
		engine.Final[*model.Search]("stuck", "A kink, a plateau, a grid or failures stop it"),
	},
})

var probeChart = engine.MustDeclare(engine.Spec[*model.KinkProbe]{
	Name: "probe",
	Doc:  "Tells a smooth bend from a kink by second differences at ever smaller spacings",
	States: []engine.StateOf[*model.KinkProbe]{
		engine.State("mirror", "Evaluate the opposite step, if bounds and grids allow", (*model.KinkProbe).Mirror,
			engine.Then("halve"), engine.On(model.Stuck, "no_kink")),
		engine.State("halve", "Halve the spacing around the largest second difference", (*model.KinkProbe).Halve,
			engine.On(model.Unsure, "halve"), engine.On(model.Smooth, "no_kink"), engine.On(model.Suspect, "sharp")),
		engine.Final[*model.KinkProbe]("no_kink", "Nothing shows that the function is rough"),
		engine.Final[*model.KinkProbe]("sharp", "The bend stays sharp: a kink, or noise"),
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
