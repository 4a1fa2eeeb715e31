package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/newton"
)

var _ = register(newtonChart, newton.NewNewton, Traits{
	GoodFor:      "smooth formulas: few steps, and many digits",
	Handles:      Bounds,
	MaxVariables: maxNewtonVariables,
})

var newtonChart = engine.MustDeclare(engine.Spec[*newton.Newton]{
	Name:   "newton",
	Doc:    "Newton's method: steps to the minimum of a quadratic model, with safeguards",
	Source: cardosoSource + ", algorithms 4.1 and 4.2",
	Parameters: cardosoParameters(1e-12,
		engine.Choice("variant", "The plain method takes every full step, also uphill", "safeguarded", "plain")),
	States: []engine.StateOf[*newton.Newton]{
		engine.State("start", "Evaluate the start and its gradient", (*newton.Newton).Start,
			engine.On(newton.OK, "solve"), engine.On(newton.NotFinite, "diverged")),
		engine.State("solve", "Solve for the Newton direction with the Hessian", (*newton.Newton).Solve,
			engine.On(newton.Solved, "slope"), engine.On(newton.Singular, "steepest"),
			engine.On(newton.SolvedPlain, "force"), engine.On(newton.SingularPlain, "singular")),
		engine.Decision("slope", "Which way does the direction lead?", (*newton.Newton).Slope,
			engine.On(newton.Downhill, "search"), engine.On(newton.Uphill, "reverse"), engine.On(newton.Orthogonal, "steepest")),
		engine.State("steepest", "Go against the gradient instead", (*newton.Newton).Steepest,
			engine.Then("search")),
		engine.State("reverse", "Turn the direction round", (*newton.Newton).Reverse,
			engine.Then("search")),
		engine.State("search", "Begin with the full step", (*newton.Newton).Search,
			engine.On(newton.OK, "try"), engine.On(newton.NotFinite, "diverged")),
		engine.State("try", "Try the step: the value must fall enough", (*newton.Newton).Try,
			engine.On(newton.Accepted, "step"), engine.On(newton.Rejected, "shrink")),
		engine.State("shrink", "Shorten the step", (*newton.Newton).Shrink,
			engine.On(newton.LongEnough, "try"), engine.On(newton.TooShort, "diagnose")),
		engine.Decision("diagnose", "Why did no step help?", (*newton.Newton).Diagnose,
			engine.On(newton.Misled, "steepest"), engine.On(newton.Flat, "converged"), engine.On(newton.Stuck, "stalled")),
		engine.State("force", "Take the full step untried", (*newton.Newton).Force,
			engine.Then("step")),
		engine.State("step", "Find the gradient at the new point", (*newton.Newton).Step,
			engine.On(newton.OK, "test"), engine.On(newton.NotFinite, "diverged")),
		engine.Decision("test", "Are the step and the gradient small?", (*newton.Newton).Test,
			engine.On(newton.NotMet, "accept"), engine.On(newton.Met, "converged"),
			engine.On(newton.AtLimit, "max_iterations"), engine.On(newton.Runaway, "unbounded")),
		engine.State("accept", "Move to the new point", (*newton.Newton).Accept,
			engine.Then("solve")),
		engine.Final[*newton.Newton]("converged", "The point is stationary"),
		engine.Final[*newton.Newton]("max_iterations", "The iteration limit is reached"),
		engine.Final[*newton.Newton]("stalled", "Even the steepest way leads no lower"),
		engine.Final[*newton.Newton]("unbounded", "The value falls without limit"),
		engine.Final[*newton.Newton]("singular", "The Hessian has no inverse"),
		engine.Final[*newton.Newton]("diverged", "A value or a derivative is not finite"),
	},
})
