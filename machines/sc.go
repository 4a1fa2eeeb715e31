package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/simplex"
)

const scMaxVariables = 1000 // a shrink takes O(n³) time

var _ = register(scChart, simplex.NewConvergent, Traits{
	GoodFor:      "a few well-scaled variables, where Nelder-Mead's simplex collapses",
	Handles:      Bounds | Steps,
	MaxVariables: scMaxVariables,
})

const shapeTest = "new_diameter with max_diameter; new_volume with least_volume"

var scChart = engine.MustDeclare(engine.Spec[*simplex.Convergent]{
	Name:   "sc",
	Doc:    "Convergent simplex: Nelder-Mead with sufficient decrease and a guard on the simplex's shape",
	Source: "Correia (2010), table 2.5 and section 6.5",
	Parameters: thesisSimplexParameters(
		// Shrinks that gain nothing are not iterations, so only a factor well below 1 keeps their number small.
		engine.Real("shrink", 0.5, "Share of its size that a shrunken simplex keeps").Above(0).AtMost(0.99).Alias("gamma_s"),
		engine.Real("growth", 2, "How many times the diameter may grow in one move").AtLeast(1).Alias("gamma_e"),
		engine.Real("min_volume", 1, "Least normalised volume; auto is a thousandth of the first simplex's").
			Above(0).Automatic().Alias("xi")),
	States: []engine.StateOf[*simplex.Convergent]{
		engine.State("init", "Build and evaluate the first simplex", (*simplex.Convergent).Init,
			engine.On(simplex.Sound, "centroid"), engine.On(simplex.Degenerate, "done")),
		engine.State("centroid", "Find the centroid, and the decrease to ask for", (*simplex.Convergent).Centroid,
			engine.Then("reflect_fits")),

		engine.State("reflect_fits", "Work out a reflection. Does it keep the shape?", (*simplex.Convergent).ReflectFits,
			engine.On(engine.Yes, "reflect"), engine.On(engine.No, "rotate")).
			Compares(shapeTest),
		engine.State("reflect", "Mirror the worst vertex through the centroid", (*simplex.Convergent).Reflect,
			engine.On(simplex.Sufficient, "expand_fits"), engine.On(simplex.Insufficient, "inside_fits")).
			Compares("trial_f with required_f"),
		engine.State("expand_fits", "Work out an expansion. Does it keep the shape?", (*simplex.Convergent).ExpandFits,
			engine.On(engine.Yes, "expand"), engine.On(engine.No, "replace")).
			Compares(shapeTest),
		engine.State("expand", "Try going further the same way", (*simplex.Convergent).Expand,
			engine.On(simplex.NoWorse, "take_expanded"), engine.On(simplex.Worse, "replace")).
			Compares("trial_f with reflected_f"),
		engine.State("take_expanded", "Prefer the further point", (*simplex.Convergent).TakeExpanded,
			engine.Then("replace")),

		engine.State("rotate", "Try the whole simplex mirrored through its best vertex", (*simplex.Convergent).Rotate,
			engine.On(simplex.Sufficient, "take_rotated"), engine.On(simplex.Insufficient, "inside_fits")).
			Compares("rotated_f with required_f"),
		engine.State("take_rotated", "Take the mirrored simplex", (*simplex.Convergent).TakeRotated,
			engine.Then("measure")),

		engine.State("inside_fits", "Work out an inside contraction. Does it keep the shape?", (*simplex.Convergent).InsideFits,
			engine.On(engine.Yes, "contract_inside"), engine.On(engine.No, "outside_fits")).
			Compares(shapeTest),
		engine.State("contract_inside", "Try between the centroid and the worst vertex", (*simplex.Convergent).Contract,
			engine.On(simplex.Sufficient, "replace"), engine.On(simplex.Insufficient, "outside_fits")).
			Compares("trial_f with required_f"),
		engine.State("outside_fits", "Work out an outside contraction. Does it keep the shape?", (*simplex.Convergent).OutsideFits,
			engine.On(engine.Yes, "contract_outside"), engine.On(engine.No, "shrink")).
			Compares(shapeTest),
		engine.State("contract_outside", "Try between the centroid and the mirror image", (*simplex.Convergent).Contract,
			engine.On(simplex.Sufficient, "replace"), engine.On(simplex.Insufficient, "shrink")).
			Compares("trial_f with required_f"),

		engine.State("replace", "Replace the worst vertex", (*simplex.Convergent).Replace,
			engine.Then("measure")),
		engine.State("shrink", "Move every vertex towards the best", (*simplex.Convergent).Shrink,
			engine.Then("measure")),
		engine.State("measure", "Rank the vertices and measure the simplex", (*simplex.Convergent).Measure,
			engine.Then("converged")),

		engine.Decision("converged", "Is the simplex small?", (*simplex.Convergent).Converged,
			engine.On(engine.Yes, "cramped"), engine.On(engine.No, "limit")).
			Compares(simplexStopTest),
		engine.Decision("limit", "Is the iteration limit reached?", (*simplex.Convergent).Limit,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "stalled")).
			Compares("iteration with iteration_limit"),
		engine.Decision("stalled", "Is the simplex stuck?", (*simplex.Convergent).Stalled,
			engine.On(engine.Yes, "cramped"), engine.On(engine.No, "centroid")).
			Compares("present_diameter with diameter"),
		engine.Decision("cramped", "Did it stop against a bound or on a grid?", (*simplex.Convergent).Cramped,
			engine.On(engine.Yes, "rebuild"), engine.On(engine.No, "done")).
			Compares(crampedTest),
		engine.State("rebuild", "Build a new simplex at the best point", (*simplex.Convergent).Rebuild,
			engine.Then("limit")),
		engine.Final[*simplex.Convergent]("done", "Report the best vertex"),
	},
})
