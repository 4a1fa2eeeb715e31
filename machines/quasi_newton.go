package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/newton"
)

var _ = register(quasiNewtonChart, newton.NewQuasi, Traits{
	GoodFor:      "smooth functions, without second derivatives",
	Handles:      Bounds,
	MaxVariables: maxNewtonVariables,
})

var quasiNewtonChart = engine.MustDeclare(engine.Spec[*newton.Quasi]{
	Name:   "quasi-newton",
	Doc:    "Quasi-Newton: learns the curvature from how the gradient changes",
	Source: cardosoSource + ", section 4.3",
	Parameters: cardosoParameters(1e-12,
		engine.Choice("update", "Formula that learns the curvature", "bfgs", "dfp", "sr1", "psb")),
	States: []engine.StateOf[*newton.Quasi]{
		engine.State("start", "Evaluate the start and its gradient", (*newton.Quasi).Start,
			engine.On(newton.OK, "quasi_newton"), engine.On(newton.NotFinite, "diverged")),
		engine.State("quasi_newton", "Find the direction from the learnt curvature", (*newton.Quasi).Aim,
			engine.On(newton.Solved, "slope"), engine.On(newton.Singular, "steepest")),
		engine.Decision("slope", "Which way does the direction lead?", (*newton.Quasi).Slope,
			engine.On(newton.Downhill, "search"), engine.On(newton.Uphill, "reverse"), engine.On(newton.Orthogonal, "steepest")),
		engine.State("steepest", "Go against the gradient instead", (*newton.Quasi).Steepest,
			engine.Then("search")),
		engine.State("reverse", "Turn the direction round", (*newton.Quasi).Reverse,
			engine.Then("search")),
		engine.State("search", "Begin with the full step", (*newton.Quasi).Search,
			engine.On(newton.OK, "try"), engine.On(newton.NotFinite, "diverged")),
		engine.State("try", "Try the step: the value must fall enough", (*newton.Quasi).Try,
			engine.On(newton.Accepted, "step"), engine.On(newton.Rejected, "shrink")),
		engine.State("shrink", "Shorten the step", (*newton.Quasi).Shrink,
			engine.On(newton.LongEnough, "try"), engine.On(newton.TooShort, "diagnose")),
		engine.Decision("diagnose", "Why did no step help?", (*newton.Quasi).Diagnose,
			engine.On(newton.Misled, "forget"), engine.On(newton.Flat, "converged"), engine.On(newton.Stuck, "stalled")),
		engine.State("forget", "Drop the learnt curvature", (*newton.Quasi).Forget,
			engine.Then("steepest")),
		engine.State("step", "Find the gradient at the new point", (*newton.Quasi).Step,
			engine.On(newton.OK, "test"), engine.On(newton.NotFinite, "diverged")),
		engine.Decision("test", "Are the step and the gradient small?", (*newton.Quasi).Test,
			engine.On(newton.NotMet, "update"), engine.On(newton.Met, "converged"),
			engine.On(newton.AtLimit, "max_iterations"), engine.On(newton.Runaway, "unbounded")),
		engine.State("update", "Learn from the change in the gradient", (*newton.Quasi).Update,
			engine.On(newton.Updated, "accept"), engine.On(newton.Skipped, "accept")),
		engine.State("accept", "Move to the new point", (*newton.Quasi).Accept,
			engine.Then("quasi_newton")),
		engine.Final[*newton.Quasi]("converged", "The point is stationary"),
		engine.Final[*newton.Quasi]("max_iterations", "The iteration limit is reached"),
		engine.Final[*newton.Quasi]("stalled", "Even the steepest way leads no lower"),
		engine.Final[*newton.Quasi]("unbounded", "The value falls without limit"),
		engine.Final[*newton.Quasi]("diverged", "A value or a derivative is not finite"),
	},
})
