package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/pattern"
)

var _ = register(hjTextbookChart, pattern.NewTextbook, Traits{
	GoodFor: "curved valleys too, as it explores around each pattern move",
	Handles: Bounds | Steps,
})

var hjTextbookChart = engine.MustDeclare(engine.Spec[*pattern.Textbook]{
	Name:   "hj-textbook",
	Doc:    "Hooke and Jeeves, in its original form: exploratory moves along the axes, and pattern moves",
	Source: "Hooke and Jeeves (1961)",
	Parameters: []engine.Parameter{
		thesisLimit(10_000),
		engine.Real("step", 1, "First step").Above(0).Alias("alpha"),
		thesisTolerance("step_tolerance", "T3", 1e-6, "To converge, no move along an axis may gain at a step below this"),
	},
	States: []engine.StateOf[*pattern.Textbook]{
		engine.State("init", "Evaluate the start, which is the first base point", (*pattern.Textbook).Init,
			engine.Then("begin")),
		engine.State("begin", "Begin to explore, at the first axis", (*pattern.Textbook).Begin,
			engine.Then("try_plus")),

		engine.State("try_plus", "Try a step forwards along the axis", (*pattern.Textbook).TryPlus,
			engine.On(pattern.Better, "step"), engine.On(pattern.NoBetter, "try_minus")).
			Compares("trial_f with fx"),
		engine.State("try_minus", "Try a step backwards along the axis", (*pattern.Textbook).TryMinus,
			engine.On(pattern.Better, "step"), engine.On(pattern.NoBetter, "next_axis")).
			Compares("trial_f with fx"),
		engine.State("step", "Take the step", (*pattern.Textbook).Move,
			engine.Then("next_axis")),
		engine.State("next_axis", "Turn to the next axis", (*pattern.Textbook).NextAxis,
			engine.On(pattern.More, "try_plus"), engine.On(pattern.NoneLeft, "beats_base")),

		engine.Decision("beats_base", "Does the point beat the base point?", (*pattern.Textbook).BeatsBase,
			engine.On(engine.Yes, "pattern"), engine.On(engine.No, "after_pattern")).
			Compares("fx with base_f"),
		engine.State("pattern", "Make it the base point, and repeat the move that led there", (*pattern.Textbook).Pattern,
			engine.Then("limit")),
		engine.Decision("after_pattern", "Did this follow a pattern move?", (*pattern.Textbook).AfterPattern,
			engine.On(engine.Yes, "retreat"), engine.On(engine.No, "converged")),
		engine.State("retreat", "Go back to the base point", (*pattern.Textbook).Retreat,
			engine.Then("limit")),
		engine.Decision("converged", "Is the step small?", (*pattern.Textbook).Converged,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "halve")).
			Compares("step with step_tolerance"),
		engine.State("halve", "Halve the step", (*pattern.Textbook).Halve,
			engine.Then("limit")),
		engine.Decision("limit", "Is the iteration limit reached?", (*pattern.Textbook).Limit,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "begin")).
			Compares("iteration with iteration_limit"),
		engine.Final[*pattern.Textbook]("done", "Report the base point"),
	},
})
