package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/gradient"
	"github.com/fsmrun/fsmrun/states/line"
)

var _ = register(newtonPenaltyChart, gradient.NewPenalty, Traits{
	GoodFor:        "smooth formulas with any constraints, from any start",
	Handles:        Bounds | Inequalities | Equalities,
	MaxVariables:   maxPetryVariables,
	MaxConstraints: maxPetryConstraints,
})

var newtonPenaltyChart = engine.MustDeclare(engine.Spec[*gradient.Penalty]{
	Name:   "newton-penalty",
	Doc:    "Newton's method on a quadratic penalty, which grows round by round",
	Source: petrySource + ", section 2.5",
	Parameters: petryParameters("To converge, the largest violation must be this small",
		engine.Real("weight", 1, "First weight of the penalty").AtLeast(1e-20).Alias("mu"),
		engine.Real("factor", 10, "Multiplies the weight after each round").AtLeast(1.1),
		engine.Real("max_weight", 1e12, "Weight beyond which the method gives up").Above(0)),
	States: []engine.StateOf[*gradient.Penalty]{
		engine.State("start", "Evaluate the start", (*gradient.Penalty).Start,
			engine.On(gradient.OK, "minimise"), engine.On(gradient.NotFinite, "diverged")),
		engine.Nested("minimise", "Minimise the value plus the penalty", innerNewtonChart, (*gradient.Penalty).Round, (*gradient.Penalty).Minimised,
			engine.Then("test"), engine.On(gradient.Escaped, "retreat"), engine.On(gradient.AtLimit, "max_iterations"),
			engine.On(line.Unbounded, "unbounded"), engine.On(gradient.NotFinite, "diverged")),
		engine.Decision("test", "Is this a minimum, and feasible?", (*gradient.Penalty).Test,
			engine.On(gradient.NotMet, "tighten"), engine.On(gradient.Met, "converged"),
			engine.On(gradient.Unfinished, "minimise"), engine.On(gradient.Stuck, "stalled")),
		engine.State("retreat", "The penalty was too weak: go back", (*gradient.Penalty).Retreat,
			engine.Then("tighten")),
		engine.State("tighten", "Raise the penalty's weight", (*gradient.Penalty).Tighten,
			engine.On(gradient.OK, "minimise"), engine.On(gradient.TooHeavy, "infeasible")),
		engine.Final[*gradient.Penalty]("converged", "The minimum is feasible"),
		engine.Final[*gradient.Penalty]("max_iterations", "The limit on the steps is reached"),
		engine.Final[*gradient.Penalty]("stalled", "No step was found"),
		engine.Final[*gradient.Penalty]("unbounded", "The value falls without limit"),
		engine.Final[*gradient.Penalty]("infeasible", "No weight was enough"),
		engine.Final[*gradient.Penalty]("diverged", "A value or a derivative is not finite"),
	},
})
