package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/filter"
)

var _ = register(filterChart, filter.NewSearch, Traits{
	GoodFor: "inequalities, and seeing what each bit of violation buys",
	Handles: Bounds | Steps | Inequalities | Equalities,
})

var filterChart = engine.MustDeclare(engine.Spec[*filter.Search]{
	Name:   "filter",
	Doc:    "Filter method: keeps the points that no other beats in both objective and violation",
	Source: "Correia (2010), section 7.2",
	Parameters: []engine.Parameter{
		innerParameter("nm", "Machine that takes over when a whole set is rejected"),
		engine.Choice("measure", "The violation h: 2-norm, 1-norm, 0 or infinity, or a sum of powers", "n2", "n1", "neb", "np").
			Synonyms("n2", "norm2", "norm_2", "l2").
			Synonyms("n1", "norm1", "norm_1", "l1", "ℓ1", "l1_penalty", "ℓ1_penalty").
			Synonyms("neb", "extreme_barrier", "eb", "extreme").
			Synonyms("np", "powers", "pb", "progressive", "progressive_barrier", "cp", "classical", "classical_penalty",
				"sp", "static", "static_penalty", "dp", "dynamic", "dynamic_penalty"),
		engine.Choice("variant", "Inner runs under a falling h_max, as in the thesis's tables, or as in its text",
			"tightening", "thesis", "described"),
		engine.Whole("max_iterations", 100, "Limit on the trial points; auto is 40, or for tightening 100 and at least 10(n+1)").
			AtLeast(1).Automatic().Alias("kmax", "k_max"),
		engine.Real("step", 1, "First step from the centre").Above(0).Alias("rho"),
		engine.Real("power", 2, "Power of the violations in np").AtLeast(1).Alias("q"),
		thesisCeiling("Largest h accepted; auto is the start's h, at least 1, for tightening, else no limit").Automatic(),
		thesisMoveTolerance, thesisValueTolerance,
	},
	States: []engine.StateOf[*filter.Search]{
		engine.State("start", "Put the start in the filter", (*filter.Search).Start,
			engine.Then("build_set")),
		engine.State("build_set", "Lay out a step from the centre along each axis", (*filter.Search).BuildSet,
			engine.Then("evaluate")),
		engine.State("evaluate", "Find the next point's objective f and violation h", (*filter.Search).Evaluate,
			engine.Then("accepted")),
		engine.Decision("accepted", "Does the filter accept it?", (*filter.Search).Accepted,
			engine.On(engine.Yes, "insert"), engine.On(engine.No, "feasible")).
			Compares("trial_f and trial_h with filter; and with h_max"),

		engine.State("insert", "Add it, and drop the entries that it beats", (*filter.Search).Insert,
			engine.Then("converged")),
		engine.Decision("converged", "Is it almost the centre?", (*filter.Search).Converged,
			engine.On(engine.Yes, "done").When("variant", "thesis", "described"), engine.On(engine.No, "move"),
			engine.On(filter.Creeping, "phase").When("variant", "tightening")).
			Compares("move with move_tolerance; change with value_tolerance"),
		engine.State("move", "Make it the centre", (*filter.Search).Move,
			engine.On(filter.AtLimit, "just_outside"), engine.On(filter.BelowLimit, "build_set")).
			Compares("iteration with iteration_limit"),

		engine.Decision("feasible", "Is it feasible?", (*filter.Search).Feasible,
			engine.On(engine.Yes, "shrink"), engine.On(engine.No, "budget")).
			Compares("trial_h with 0"),
		engine.State("shrink", "Halve the step", (*filter.Search).Shrink,
			engine.Then("budget")),
		engine.Decision("budget", "Is the iteration limit reached?", (*filter.Search).Limit,
			engine.On(engine.Yes, "just_outside"), engine.On(engine.No, "set_done")).
			Compares("iteration with iteration_limit"),
		engine.Decision("set_done", "Was it the last point of the set?", (*filter.Search).SetDone,
			engine.On(engine.Yes, "phase"), engine.On(engine.No, "next_point")).
			Compares("point with points"),
		engine.State("next_point", "Turn to the next point", (*filter.Search).NextPoint,
			engine.Then("evaluate")),

		engine.Decision("phase", "Which needs lowering, f or h?", (*filter.Search).Phase,
			engine.On(filter.Optimality, "minimise_f"), engine.On(filter.Feasibility, "minimise_h").When("variant", "thesis", "described"),
			engine.On(filter.Tightening, "tighten").When("variant", "tightening")).
			Compares("pivot_h with 0"),
		engine.State("tighten", "Allow only a tenth of the violation", (*filter.Search).Tighten,
			engine.Then("minimise_h")),
		engine.Slot("minimise_h", "Minimise the violation", nmChart.Declaration(),
			(*filter.Search).MinimiseH, (*filter.Search).MinimisedH,
			engine.Then("recentre").When("variant", "thesis", "described"),
			engine.On(filter.Optimality, "minimise_f").When("variant", "tightening")),
		engine.Slot("minimise_f", "Minimise the objective", nmChart.Declaration(),
			(*filter.Search).MinimiseF, (*filter.Search).MinimisedF,
			engine.Then("settled")),
		engine.Decision("settled", "Did the inner runs return to a feasible centre?", (*filter.Search).Settled,
			engine.On(engine.Yes, "just_outside").When("variant", "tightening"), engine.On(engine.No, "recentre")).
			Compares("inner_move with move_tolerance; inner_change with value_tolerance"),
		engine.State("recentre", "Make the point found the centre, and try it next", (*filter.Search).Recentre,
			engine.Then("build_set")),

		engine.Decision("just_outside", "Is the best point just short of feasible?", (*filter.Search).JustOutside,
			engine.On(engine.Yes, "restore").When("variant", "tightening"), engine.On(engine.No, "done")).
			Compares("chosen_violation with feasibility_tolerance"),
		engine.Nested("restore", "Step onto the constraints", restoreChart, (*filter.Search).Restore, afterRestoring,
			engine.Then("done")),
		engine.Final[*filter.Search]("done", "Report the filter and its best points"),
	},
})
