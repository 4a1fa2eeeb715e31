package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/gradient"
	"github.com/fsmrun/fsmrun/states/line"
)

var _ = register(newtonBarrierChart, gradient.NewBarrier, Traits{
	GoodFor:        "smooth formulas with inequalities and a feasible start",
	Handles:        Bounds | Inequalities,
	MaxVariables:   maxPetryVariables,
	MaxConstraints: maxPetryConstraints,
})

var newtonBarrierChart = engine.MustDeclare(engine.Spec[*gradient.Barrier]{
	Name:   "newton-barrier",
	Doc:    "Newton's method inside a logarithmic barrier, which fades round by round",
	Source: petrySource + ", sections 2.5 and 3.3",
	Parameters: petryParameters("To converge, the weight times the number of constraints and bounds must be this small",
		engine.Real("weight", 1, "First weight of the barrier").Above(0).Alias("mu"),
		engine.Real("factor", 10, "Divides the weight after each round").AtLeast(1.1)),
	States: []engine.StateOf[*gradient.Barrier]{
		engine.State("start", "Evaluate the start", (*gradient.Barrier).Start,
			engine.On(gradient.Interior, "minimise"), engine.On(gradient.OnBoundary, "nudge"),
			engine.On(gradient.Infeasible, "infeasible_start"), engine.On(gradient.NotFinite, "diverged")),
		engine.State("nudge", "Step a little way inside", (*gradient.Barrier).Nudge,
			engine.On(gradient.Interior, "minimise"), engine.On(gradient.TooFar, "nudge"), engine.On(gradient.Infeasible, "infeasible_start")),
		engine.Nested("minimise", "Minimise the value plus the barrier", innerNewtonChart, (*gradient.Barrier).Round, (*gradient.Barrier).Minimised,
			engine.Then("test"), engine.On(gradient.AtLimit, "max_iterations"),
			engine.On(line.Unbounded, "unbounded"), engine.On(gradient.NotFinite, "diverged")),
		engine.Decision("test", "Is this a minimum, and the barrier faint?", (*gradient.Barrier).Test,
			engine.On(gradient.NotMet, "tighten"), engine.On(gradient.Met, "converged"),
			engine.On(gradient.Unfinished, "minimise"), engine.On(gradient.Stuck, "stalled")),
		engine.State("tighten", "Lower the barrier's weight", (*gradient.Barrier).Tighten,
			engine.Then("minimise")),
		engine.Final[*gradient.Barrier]("converged", "The barrier no longer matters"),
		engine.Final[*gradient.Barrier]("max_iterations", "The limit on the steps is reached"),
		engine.Final[*gradient.Barrier]("stalled", "No step was found"),
		engine.Final[*gradient.Barrier]("unbounded", "The value falls without limit"),
		engine.Final[*gradient.Barrier]("infeasible_start", "There is no start strictly inside"),
		engine.Final[*gradient.Barrier]("diverged", "A value or a derivative is not finite"),
	},
})
