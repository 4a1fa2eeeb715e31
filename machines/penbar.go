package machines

import (
	"errors"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/penalty"
)

var _ = register(penbarChart, penalty.NewSearch, Traits{
	GoodFor: "constraints of any kind, with any unconstrained machine inside",
	Handles: Bounds | Steps | Inequalities | Equalities,
	Check: func(settings engine.Settings) error {
		if settings.Choice("penalty") == "dp" && settings.Real("power") == 1 {
			return errors.New("the dynamic penalty needs a power above 1")
		}
		return nil
	},
})

var penbarChart = engine.MustDeclare(engine.Spec[*penalty.Search]{
	Name:   "penbar",
	Doc:    "Penalty and barrier: minimises a merit function, makes it harsher, and repeats",
	Source: "Correia (2010), section 7.1",
	Parameters: []engine.Parameter{
		innerParameter("nm", "Machine that minimises each merit function"),
		engine.Choice("penalty", "The penalty or barrier term that is added to the objective", "l1", "cp", "sp", "dp", "eb", "pb", "ib", "lb", "al").Alias("phi").
			Synonyms("l1", "exact", "exact_penalty", "ℓ1").
			Synonyms("cp", "quadratic", "quadratic_penalty", "classical", "classical_penalty").
			Synonyms("sp", "static", "static_penalty").
			Synonyms("dp", "dynamic", "dynamic_penalty").
			Synonyms("eb", "extreme_barrier", "extreme").
			Synonyms("pb", "progressive_barrier", "progressive").
			Synonyms("ib", "inverse_barrier", "inverse").
			Synonyms("lb", "log_barrier", "log", "logarithmic", "logarithmic_barrier").
			Synonyms("al", "augmented_lagrangian", "lagrangian"),
		thesisLimit(40),
		engine.Real("weight", 1, "First weight of the penalty").Above(0).Alias("r"),
		engine.Real("growth", 2, "Factor on the weight after each iteration; for dp, on the violation that is added to it").
			Above(1).Alias("gamma"),
		engine.Real("power", 2, "Power of the violations in cp, sp and dp").AtLeast(1).Alias("q"),
		thesisCeiling("First limit on the sum of squared violations in pb"),
		thesisMoveTolerance, thesisValueTolerance,
		engine.Choice("restore", "Step onto the constraints at the end, if a good answer needs it", "yes", "no").
			Synonyms("yes", "true", "1").Synonyms("no", "false", "0"),
	},
	States: []engine.StateOf[*penalty.Search]{
		engine.State("start", "Evaluate the start", (*penalty.Search).Start,
			engine.Then("build_merit")),
		engine.State("build_merit", "Add the current penalty to the objective", (*penalty.Search).BuildMerit,
			engine.Then("minimise")),
		engine.Slot("minimise", "Minimise that merit, without constraints", nmChart.Declaration(),
			(*penalty.Search).Minimise, (*penalty.Search).Minimised,
			engine.Then("evaluate")),
		engine.State("evaluate", "Evaluate the point found", (*penalty.Search).Evaluate,
			engine.Then("feasible")),

		engine.Decision("feasible", "Is it feasible?", (*penalty.Search).Feasible,
			engine.On(engine.Yes, "keep_feasible"), engine.On(engine.No, "keep_infeasible")).
			Compares("x_violation with 0"),
		engine.State("keep_feasible", "Keep it if it is the lowest feasible point", (*penalty.Search).KeepFeasible,
			engine.Then("measure")),
		engine.State("keep_infeasible", "Keep it if its penalty is the least so far", (*penalty.Search).KeepInfeasible,
			engine.Then("measure")),
		engine.State("measure", "Compare it with the previous point", (*penalty.Search).Measure,
			engine.Then("converged")),

		engine.Decision("converged", "Have the point and its merit settled?", (*penalty.Search).Converged,
			engine.On(engine.Yes, "just_outside"), engine.On(engine.No, "budget")).
			Compares("move with move_tolerance; change with value_tolerance"),
		engine.Decision("budget", "Is the iteration limit reached?", (*penalty.Search).Limit,
			engine.On(engine.Yes, "just_outside"), engine.On(engine.No, "update")).
			Compares("iteration with max_iterations"),
		engine.State("update", "Move there and make the penalty harsher", (*penalty.Search).Update,
			engine.Then("build_merit")),

		engine.Decision("just_outside", "Is the last point just short of feasible?", (*penalty.Search).JustOutside,
			engine.On(engine.Yes, "restore").When("restore", "yes"), engine.On(engine.No, "done")).
			Compares("x_violation with feasibility_tolerance"),
		engine.Nested("restore", "Step onto the constraints", restoreChart, (*penalty.Search).Restore, afterRestoring,
			engine.Then("done")),
		engine.Final[*penalty.Search]("done", "Report the last, best feasible and best infeasible points"),
	},
})
