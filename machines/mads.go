package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/mads"
)

var _ = register(madsChart, mads.NewSearch, Traits{
	GoodFor: "integer variables, jumps and failing evaluations",
	Handles: Bounds | Steps | Inequalities | Equalities,
})

var madsChart = engine.MustDeclare(engine.Spec[*mads.Search]{
	Name:   "mads",
	Doc:    "Mesh adaptive direct search: polls in ever new directions, with a progressive barrier for the constraints",
	Source: "Audet and Dennis (2006, 2009)",
	Parameters: partParameters(0.25, 10_000,
		engine.Real("tolerance", 1e-9, "Stop when the frame is this fraction of each variable's size").Above(0)),
	States: []engine.StateOf[*mads.Search]{
		engine.State("start", partStartDoc, (*mads.Search).Start,
			engine.Then("frame"), engine.On(mads.Failed, "scatter")),
		engine.State("scatter", partScatterDoc, (*mads.Search).Scatter,
			engine.Then("frame"), engine.On(mads.Failed, "scatter")),

		engine.State("frame", "Draw random orthogonal poll directions around the incumbent", (*mads.Search).Frame,
			engine.Then("poll")),
		engine.State("poll", "Try the next direction", (*mads.Search).Poll,
			engine.On(mads.Better, "extend"), engine.On(mads.More, "poll"), engine.On(mads.NoBetter, "guess")),
		engine.State("extend", "Speculative search: try twice the successful step", (*mads.Search).Extend,
			engine.On(mads.Better, "grow"), engine.On(mads.NoBetter, "limit")),
		engine.State("grow", "Double the frame", (*mads.Search).Grow,
			engine.Then("extend")),

		engine.State("guess", "Model search: try the minimum of a quadratic fitted to the poll", (*mads.Search).Guess,
			engine.On(mads.Better, "limit"), engine.On(mads.Outside, "correct"), engine.On(mads.NoBetter, "poll_outside")),
		engine.State("correct", "Project that point onto the linearised constraints", (*mads.Search).Correct,
			engine.On(mads.Far, "grow"), engine.On(mads.Better, "limit"),
			engine.On(mads.Outside, "correct"), engine.On(mads.NoBetter, "poll_outside")),
		engine.State("poll_outside", "Poll around the infeasible incumbent", (*mads.Search).PollOutside,
			engine.On(mads.Better, "limit"), engine.On(mads.NoBetter, "tighten")),
		engine.State("tighten", "Lower the barrier to a point with less violation", (*mads.Search).Tighten,
			engine.On(mads.Nearer, "limit"), engine.On(mads.NoBetter, "shrink")),
		engine.State("shrink", "Halve the frame, unless constraints went without a model search", (*mads.Search).Shrink,
			engine.Then("limit"), engine.On(mads.Converged, "done")),

		engine.State("limit", partLimitDoc, (*mads.Search).Limit,
			engine.On(engine.No, "frame"), engine.On(engine.Yes, "done")),
		engine.Final[*mads.Search]("done", "Report the best point"),
	},
})
