package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/simplex"
)

const nmMaxVariables = 5000 // the simplex holds n² numbers

var _ = register(nmChart, simplex.NewNelderMead, Traits{
	GoodFor:      "a few variables, smooth or kinked",
	Handles:      Bounds | Steps,
	MaxVariables: nmMaxVariables,
})

const (
	simplexStopTest = "size with size_tolerance; move with move_tolerance; spread with spread_tolerance; variance with variance_tolerance"
	crampedTest     = "gain_since_rebuild with spread_tolerance"
)

var nmChart = engine.MustDeclare(engine.Spec[*simplex.NelderMead]{
	Name:       "nm",
	Doc:        "Nelder-Mead: a simplex that reflects, expands and contracts its worst vertex",
	Source:     "Correia (2010), table 2.4 and section 6.4",
	Parameters: thesisSimplexParameters(),
	States: []engine.StateOf[*simplex.NelderMead]{
		engine.State("init", "Build and evaluate the first simplex", (*simplex.NelderMead).Init,
			engine.Then("centroid")),
		engine.State("centroid", "Find the centroid of all but the worst vertex", (*simplex.NelderMead).Centroid,
			engine.Then("reflect")),
		engine.State("reflect", "Mirror the worst vertex through the centroid", (*simplex.NelderMead).Reflect,
			engine.On(simplex.BeatsSecondWorst, "beats_best"), engine.On(simplex.NoBetter, "beats_worst")).
			Compares("trial_f with second_worst_f"),

		engine.Decision("beats_best", "Does it beat the best vertex?", (*simplex.NelderMead).BeatsBest,
			engine.On(engine.Yes, "expand"), engine.On(engine.No, "replace")).
			Compares("trial_f with best_f"),
		engine.State("expand", "Try going further the same way", (*simplex.NelderMead).Expand,
			engine.On(simplex.Better, "take_expanded"), engine.On(simplex.NoBetter, "replace")).
			Compares("trial_f with reflected_f"),
		engine.State("take_expanded", "Prefer the further point", (*simplex.NelderMead).TakeExpanded,
			engine.Then("replace")),

		engine.Decision("beats_worst", "Does it beat the worst vertex?", (*simplex.NelderMead).BeatsWorst,
			engine.On(engine.Yes, "contract_outside"), engine.On(engine.No, "contract_inside")).
			Compares("trial_f with worst_f"),
		engine.State("contract_outside", "Try between the centroid and the mirror image", (*simplex.NelderMead).ContractOutside,
			engine.On(simplex.Better, "replace"), engine.On(simplex.NoBetter, "shrink")).
			Compares("trial_f with worst_f"),
		engine.State("contract_inside", "Try between the centroid and the worst vertex", (*simplex.NelderMead).ContractInside,
			engine.On(simplex.Better, "replace"), engine.On(simplex.NoBetter, "shrink")).
			Compares("trial_f with worst_f"),

		engine.State("replace", "Replace the worst vertex", (*simplex.NelderMead).Replace,
			engine.Then("measure")),
		engine.State("shrink", "Move every vertex halfway to the best", (*simplex.NelderMead).Shrink,
			engine.Then("measure")),
		engine.State("measure", "Rank the vertices and measure the simplex", (*simplex.NelderMead).Measure,
			engine.Then("converged")),

		engine.Decision("converged", "Is the simplex small?", (*simplex.NelderMead).Converged,
			engine.On(engine.Yes, "cramped"), engine.On(engine.No, "limit")).
			Compares(simplexStopTest),
		engine.Decision("limit", "Is the iteration limit reached?", (*simplex.NelderMead).Limit,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "centroid")).
			Compares("iteration with iteration_limit"),
		engine.Decision("cramped", "Did it stop against a bound or on a grid?", (*simplex.NelderMead).Cramped,
			engine.On(engine.Yes, "rebuild"), engine.On(engine.No, "done")).
			Compares(crampedTest),
		engine.State("rebuild", "Build a new simplex at the best point", (*simplex.NelderMead).Rebuild,
			engine.Then("limit")),
		engine.Final[*simplex.NelderMead]("done", "Report the best vertex"),
	},
})
