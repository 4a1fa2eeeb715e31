package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/gradient"
	"github.com/fsmrun/fsmrun/states/line"
)

var _ = register(reducedGradientChart, gradient.NewReduced, Traits{
	GoodFor:        "linear constraints and a feasible start, in the manner of the simplex method",
	Handles:        Bounds | Inequalities | Equalities,
	Needs:          LinearConstraints,
	MaxVariables:   maxPetryVariables,
	MaxConstraints: maxPetryConstraints,
})

var reducedGradientChart = engine.MustDeclare(engine.Spec[*gradient.Reduced]{
	Name:       "reduced-gradient",
	Doc:        "Reduced gradient: moves the non-basic variables downhill, and lets the basic ones follow",
	Source:     petrySource + ", section 2.4",
	Parameters: activeSetParameters(),
	States: []engine.StateOf[*gradient.Reduced]{
		engine.State("start", "Evaluate the start; every slack is basic", (*gradient.Reduced).Start,
			engine.On(gradient.Feasible, "reduce"), engine.On(gradient.Infeasible, "infeasible_start"), engine.On(gradient.NotFinite, "diverged")),
		engine.State("reduce", "Find the descent in the non-basic variables", (*gradient.Reduced).Reduce,
			engine.On(gradient.Moving, "ratio"), engine.On(gradient.Stationary, "converged"), engine.On(gradient.AtLimit, "max_iterations")),
		engine.State("ratio", "Measure the way until a slack is 0", (*gradient.Reduced).Ratio,
			engine.On(gradient.Room, "search"), engine.On(gradient.Blocked, "pivot")),
		engine.Nested("search", "Find the lowest point on the way", lineSearchChart, (*gradient.Reduced).Line, (*gradient.Reduced).Searched,
			engine.On(line.Found, "step"), engine.On(line.NoDecrease, "finish"), engine.On(line.Unbounded, "unbounded")),
		engine.State("step", "Move there, and find the gradient", (*gradient.Reduced).Step,
			engine.On(gradient.Inside, "reduce"), engine.On(gradient.AtBlocker, "pivot"), engine.On(gradient.NotFinite, "diverged")),
		engine.State("pivot", "Swap the blocking slack out of the basis", (*gradient.Reduced).Pivot,
			engine.Then("reduce"), engine.On(gradient.Cycling, "stalled")),
		engine.Decision("finish", "Is the reduced gradient small?", (*gradient.Reduced).Finish,
			engine.On(engine.Yes, "converged"), engine.On(engine.No, "stalled")),
		engine.Final[*gradient.Reduced]("converged", "No feasible direction leads down"),
		engine.Final[*gradient.Reduced]("max_iterations", "The limit on the steps is reached"),
		engine.Final[*gradient.Reduced]("stalled", "No step was found"),
		engine.Final[*gradient.Reduced]("unbounded", "The value falls without limit"),
		engine.Final[*gradient.Reduced]("infeasible_start", "The start violates a constraint"),
		engine.Final[*gradient.Reduced]("diverged", "A value or a derivative is not finite"),
	},
})
