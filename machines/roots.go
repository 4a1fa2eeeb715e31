package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/roots"
)

// Each step of the local solve factorises a dense matrix.
const (
	maxRootsVariables   = 500
	maxRootsConstraints = 10_000
)

var _ = register(rootsChart, roots.NewSearch, Traits{
	GoodFor: "as many roots of a system as can be found",
	Handles: Bounds | Steps | Inequalities | Equalities, Needs: System,
	MaxVariables: maxRootsVariables, MaxConstraints: maxRootsConstraints,
})

var rootsChart = engine.MustDeclare(engine.Spec[*roots.Search]{
	Name:   "roots",
	Doc:    "Solves a system from many starts, and keeps the distinct roots",
	Source: "the batches are those of Viana (2017), section 5.1.2",
	Parameters: []engine.Parameter{
		innerParameter(noInner, "Machine to run in a batch, in place of the well-spread local solves"),
		engine.Whole("max_iterations", 0, "Limit on the starts; auto is 20000, or a batch of 100").AtLeast(1).Automatic().Alias("runs", "starts"),
		engine.Whole("patience", 200, "Least number of starts without a new root that ends the search").AtLeast(1),
		engine.Whole("max_roots", 1000, "Cap on the roots").AtLeast(1),
		engine.Real("root_tolerance", 0, "Sum of squares below which a point is a root; auto is 1e-10, and probes around the point").
			Above(0).Automatic().Alias("target"),
		engine.Real("distance", 0, "Points nearer than this are one root; auto looks between them, or is 0.05 in a batch").Above(0).Automatic(),
		engine.Real("difference_step", 1e-4, "Longest finite difference and length of a probe, as a share of a variable's size").
			AtLeast(1e-8).AtMost(0.1),
	},
	States: []engine.StateOf[*roots.Search]{
		engine.Decision("batch", "Was a method chosen for a batch?", (*roots.Search).Batch,
			engine.On(engine.No, "start"), engine.On(engine.Yes, "run")),
		engine.State("start", "Take a well-spread start, or one beside a root", (*roots.Search).Start,
			engine.Then("solve"), engine.On(roots.Failed, "enough")),
		engine.Nested("solve", "Solve from there, as far as rounding allows", levenbergChart, (*roots.Search).Solve, (*roots.Search).Solved,
			engine.On(roots.Reached, "probe"), engine.On(roots.Known, "count"), engine.On(roots.Missed, "enough")).Until((*roots.Search).Captured),
		engine.State("probe", "Check that the residuals rise around the point", (*roots.Search).Probe,
			engine.On(engine.Yes, "polish"), engine.On(engine.No, "enough")),
		engine.State("polish", "Prefer round numbers, if they are no worse", (*roots.Search).Polish,
			engine.Then("compare")),

		engine.Slot("run", "Run it from a random point, down to the tolerance", psoChart.Declaration(), (*roots.Search).Run, (*roots.Search).Ran,
			engine.On(roots.Reached, "compare"), engine.On(roots.Missed, "enough")).Until((*roots.Search).AtTarget),

		engine.State("compare", "Look for it among the roots found", (*roots.Search).Compare,
			engine.On(roots.Novel, "keep"), engine.On(roots.Known, "count")),
		engine.State("keep", "Keep the new root", (*roots.Search).Keep,
			engine.Then("enough")),
		engine.State("count", "Count a hit on the known root", (*roots.Search).Count,
			engine.Then("retry")),
		engine.Decision("retry", "Has this start another try?", (*roots.Search).Retry,
			engine.On(engine.Yes, "avoid"), engine.On(engine.No, "enough")),
		engine.State("avoid", "Deflate that root for the next solve", (*roots.Search).Avoid,
			engine.Then("solve")),

		engine.Decision("enough", "At a cap, or long without a new root?", (*roots.Search).Enough,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "batch")),
		engine.Final[*roots.Search]("done", "Report the roots; there may be more"),
	},
})
