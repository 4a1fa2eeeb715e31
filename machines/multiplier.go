package machines

import (
	"errors"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/newton"
)

var _ = register(multiplierChart, newton.NewMultiplier, Traits{
	GoodFor:        "smooth formulas with equality constraints and no bounds",
	Handles:        Equalities,
	MaxVariables:   maxMultiplierSize,
	MaxConstraints: maxMultiplierSize,
	Check: func(s engine.Settings) error {
		if s.Real("near") >= s.Real("far") {
			return errors.New("near must be below far")
		}
		if s.Real("min_penalty") > s.Real("max_penalty") {
			return errors.New("min_penalty must not be above max_penalty")
		}
		return nil
	},
})

var multiplierChart = engine.MustDeclare(engine.Spec[*newton.Multiplier]{
	Name:   "multiplier",
	Doc:    "Multiplier substitution: one minimisation of a Lagrangian whose multipliers are a function of x",
	Source: cardosoSource + ", chapters 5 and 6",
	Parameters: cardosoParameters(1e-6,
		engine.Choice("version", "1 quadratic penalty, 2 quasi-Newton, 3 pseudo-Newton, 4 Newton with BFGS, 5 also with Broyden",
			"4", "1", "2", "3", "5"),
		engine.Real("min_penalty", 1, "Penalty near the constraints").Above(0).Alias("rho_min"),
		engine.Real("max_penalty", 500, "Penalty far from the constraints").Above(0).Alias("rho_max"),
		engine.Real("near", 0.01, "Violation up to which the penalty is least").AtLeast(0).Alias("delta_near"),
		engine.Real("far", 1, "Violation from which the penalty is greatest").Above(0).Alias("delta_far"),
		engine.Real("constraint_tolerance", 1e-2, "To converge, the constraints must be this near 0").AtLeast(0).Alias("eps1")),
	States: []engine.StateOf[*newton.Multiplier]{
		engine.State("start", "Evaluate the start and its multipliers", (*newton.Multiplier).Start,
			engine.On(newton.OK, "penalty"), engine.On(newton.NotFinite, "diverged"), engine.On(newton.RankDeficient, "rank_deficient")),
		engine.State("penalty", "Set the penalty from the violation", (*newton.Multiplier).Penalty,
			engine.On(newton.OtherVersions, "solve"), engine.On(newton.Version2, "quasi_newton")),
		engine.State("solve", "Solve for the merit's Newton direction", (*newton.Multiplier).Solve,
			engine.On(newton.Solved, "slope"), engine.On(newton.Singular, "steepest")),
		engine.State("quasi_newton", "Find the direction from the learnt curvature", (*newton.Multiplier).QuasiNewton,
			engine.Then("search")),
		engine.Decision("slope", "Which way does the direction lead?", (*newton.Multiplier).Slope,
			engine.On(newton.Downhill, "search"), engine.On(newton.Uphill, "reverse"), engine.On(newton.Orthogonal, "steepest")),
		engine.State("steepest", "Go against the gradient instead", (*newton.Multiplier).Steepest,
			engine.Then("search")),
		engine.State("reverse", "Turn the direction round", (*newton.Multiplier).Reverse,
			engine.Then("search")),
		engine.State("search", "Begin with the full step", (*newton.Multiplier).Search,
			engine.On(newton.OK, "try"), engine.On(newton.NotFinite, "diverged")),
		engine.State("try", "Try the step: the merit must fall enough", (*newton.Multiplier).Try,
			engine.On(newton.Accepted, "step"), engine.On(newton.Rejected, "shrink")),
		engine.State("shrink", "Shorten the step", (*newton.Multiplier).Shrink,
			engine.On(newton.LongEnough, "try"), engine.On(newton.TooShort, "force")),
		engine.State("force", "Give up, and take the full step", (*newton.Multiplier).Force,
			engine.Then("step")),
		engine.State("step", "Find the derivatives at the new point", (*newton.Multiplier).Step,
			engine.On(newton.OK, "test"), engine.On(newton.OKVersion5, "broyden"),
			engine.On(newton.NotFinite, "diverged"), engine.On(newton.RankDeficient, "rank_deficient")),
		engine.State("broyden", "Learn the slopes of the multipliers", (*newton.Multiplier).Broyden,
			engine.Then("test")),
		engine.State("test", "Test the step, the gradient and the violation", (*newton.Multiplier).Test,
			engine.On(newton.NotMet, "accept"), engine.On(newton.NotMetVersion2, "update_h"), engine.On(newton.NotMetVersion4, "update_b"),
			engine.On(newton.Met, "converged"), engine.On(newton.AtLimit, "max_iterations")),
		engine.State("update_h", "Learn the curvature of the merit", (*newton.Multiplier).UpdateH,
			engine.On(newton.Updated, "accept"), engine.On(newton.Skipped, "accept")),
		engine.State("update_b", "Learn the curvature of each multiplier", (*newton.Multiplier).UpdateB,
			engine.Then("accept")),
		engine.State("accept", "Move to the new point", (*newton.Multiplier).Accept,
			engine.Then("penalty")),
		engine.Final[*newton.Multiplier]("converged", "The point is stationary"),
		engine.Final[*newton.Multiplier]("max_iterations", "The iteration limit is reached"),
		engine.Final[*newton.Multiplier]("rank_deficient", "The constraints' gradients are dependent"),
		engine.Final[*newton.Multiplier]("diverged", "A value or a derivative is not finite"),
	},
})
