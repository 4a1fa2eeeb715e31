package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/gradient"
	"github.com/fsmrun/fsmrun/states/line"
)

var _ = register(projectedGradientChart, gradient.NewProjected, Traits{
	GoodFor:        "linear constraints and a feasible start, with every step feasible",
	Handles:        Bounds | Inequalities | Equalities,
	Needs:          LinearConstraints,
	MaxVariables:   maxPetryVariables,
	MaxConstraints: maxPetryConstraints,
})

var projectedGradientChart = engine.MustDeclare(engine.Spec[*gradient.Projected]{
	Name:       "projected-gradient",
	Doc:        "Projected gradient: goes downhill along the constraints that it touches",
	Source:     petrySource + ", section 2.3",
	Parameters: activeSetParameters(),
	States: []engine.StateOf[*gradient.Projected]{
		engine.State("start", "Evaluate the start and its gradient", (*gradient.Projected).Start,
			engine.On(gradient.Feasible, "activate"), engine.On(gradient.Infeasible, "infeasible_start"), engine.On(gradient.NotFinite, "diverged")),
		engine.State("activate", "Hold on to the constraints that are touched", (*gradient.Projected).Activate,
			engine.Then("project")),
		engine.State("project", "Project the steepest descent on them", (*gradient.Projected).Project,
			engine.On(gradient.Moving, "ratio"), engine.On(gradient.Stationary, "multipliers"), engine.On(gradient.AtLimit, "max_iterations")),
		engine.State("ratio", "Measure the way to the next constraint", (*gradient.Projected).Ratio,
			engine.On(gradient.Room, "search"), engine.On(gradient.Blocked, "block")),
		engine.State("block", "Hold on to the constraint that is in the way", (*gradient.Projected).Block,
			engine.Then("project"), engine.On(gradient.Cycling, "stalled")),
		engine.Nested("search", "Find the lowest point on the way", lineSearchChart, (*gradient.Projected).Line, (*gradient.Projected).Searched,
			engine.On(line.Found, "step"), engine.On(line.NoDecrease, "multipliers"), engine.On(line.Unbounded, "unbounded")),
		engine.State("step", "Move there, and find the gradient", (*gradient.Projected).Step,
			engine.On(gradient.OK, "activate"), engine.On(gradient.NotFinite, "diverged")),
		engine.Decision("multipliers", "Is some multiplier negative?", (*gradient.Projected).Multipliers,
			engine.On(engine.Yes, "release"), engine.On(engine.No, "finish")),
		engine.State("release", "Let go of that constraint", (*gradient.Projected).Release,
			engine.Then("project")),
		engine.Decision("finish", "Is the projected gradient small?", (*gradient.Projected).Finish,
			engine.On(engine.Yes, "converged"), engine.On(engine.No, "stalled")),
		engine.Final[*gradient.Projected]("converged", "No feasible direction leads down"),
		engine.Final[*gradient.Projected]("max_iterations", "The limit on the steps is reached"),
		engine.Final[*gradient.Projected]("stalled", "No step was found"),
		engine.Final[*gradient.Projected]("unbounded", "The value falls without limit"),
		engine.Final[*gradient.Projected]("infeasible_start", "The start violates a constraint"),
		engine.Final[*gradient.Projected]("diverged", "A value or a derivative is not finite"),
	},
})
