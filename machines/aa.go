package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/pattern"
)

var _ = register(aaChart, pattern.NewSearchAndPoll, Traits{
	GoodFor: "kinks at which a search along the axes alone stops",
	Handles: Bounds | Steps,
})

var aaChart = engine.MustDeclare(engine.Spec[*pattern.SearchAndPoll]{
	Name:   "aa",
	Doc:    "Search and poll, after Audet et al.: tries diagonals, then the axes, else refines both steps",
	Source: "Correia (2010), table 2.3 and section 6.3",
	Parameters: thesisPatternParameters(
		engine.Real("step", 1, "First step of the search").Above(0).Alias("alpha_m"),
		engine.Real("poll_step", 1.5, "First step of the poll").Above(0).Alias("alpha_p")),
	States: []engine.StateOf[*pattern.SearchAndPoll]{
		engine.State("init", "Evaluate the start", (*pattern.SearchAndPoll).Init,
			engine.Then("begin")),
		engine.State("begin", "Begin an iteration at the first diagonal", (*pattern.SearchAndPoll).Begin,
			engine.Then("search_plus")),

		engine.State("search_plus", "Try a step forwards along the diagonal", (*pattern.SearchAndPoll).SearchPlus,
			engine.On(pattern.Better, "accept"), engine.On(pattern.NoBetter, "search_minus")).
			Compares("trial_f with fx"),
		engine.State("search_minus", "Try a step backwards along the diagonal", (*pattern.SearchAndPoll).SearchMinus,
			engine.On(pattern.Better, "accept"), engine.On(pattern.NoBetter, "next_search")).
			Compares("trial_f with fx"),
		engine.State("next_search", "Add the next variable to the diagonal", (*pattern.SearchAndPoll).NextAxis,
			engine.On(pattern.More, "search_plus"), engine.On(pattern.NoneLeft, "begin_poll")),

		engine.State("begin_poll", "Begin the poll at the first axis", (*pattern.SearchAndPoll).BeginPoll,
			engine.Then("poll_plus")),
		engine.State("poll_plus", "Try a poll step forwards along the axis", (*pattern.SearchAndPoll).PollPlus,
			engine.On(pattern.Better, "accept"), engine.On(pattern.NoBetter, "poll_minus")).
			Compares("trial_f with fx"),
		engine.State("poll_minus", "Try a poll step backwards along the axis", (*pattern.SearchAndPoll).PollMinus,
			engine.On(pattern.Better, "accept"), engine.On(pattern.NoBetter, "next_axis")).
			Compares("trial_f with fx"),
		engine.State("next_axis", "Turn to the next axis", (*pattern.SearchAndPoll).NextAxis,
			engine.On(pattern.More, "poll_plus"), engine.On(pattern.NoneLeft, "refine")),

		engine.State("accept", "Move to the better point", (*pattern.SearchAndPoll).Accept,
			engine.Then("converged")),
		engine.State("refine", "Halve the search step; poll at its square root", (*pattern.SearchAndPoll).Refine,
			engine.Then("converged")),
		engine.Decision("converged", "Are the step and the last move small?", (*pattern.SearchAndPoll).Converged,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "limit")).
			Compares(patternStopTest),
		engine.Decision("limit", "Is the iteration limit reached?", (*pattern.SearchAndPoll).Limit,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "begin")).
			Compares("iteration with iteration_limit"),
		engine.Final[*pattern.SearchAndPoll]("done", "Report the point"),
	},
})
