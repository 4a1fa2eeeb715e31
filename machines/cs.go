package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/pattern"
)

var _ = register(csChart, pattern.NewCoordinate, Traits{
	GoodFor: "teaching, and variables that hardly interact",
	Handles: Bounds | Steps,
})

const patternStopTest = "step with step_tolerance; move with move_tolerance; change with value_tolerance"

var csChart = engine.MustDeclare(engine.Spec[*pattern.Coordinate]{
	Name:       "cs",
	Doc:        "Coordinate search: takes the first better point along an axis, else halves the step",
	Source:     "Correia (2010), table 2.1 and section 6.1",
	Parameters: thesisPatternParameters(engine.Real("step", 1, "First step").Above(0).Alias("alpha")),
	States: []engine.StateOf[*pattern.Coordinate]{
		engine.State("init", "Evaluate the start", (*pattern.Coordinate).Init,
			engine.Then("begin")),
		engine.State("begin", "Begin an iteration at the first axis", (*pattern.Coordinate).Begin,
			engine.Then("poll_plus")),
		engine.State("poll_plus", "Try a step forwards along the axis", (*pattern.Coordinate).PollPlus,
			engine.On(pattern.Better, "accept"), engine.On(pattern.NoBetter, "poll_minus")).
			Compares("trial_f with fx"),
		engine.State("poll_minus", "Try a step backwards along the axis", (*pattern.Coordinate).PollMinus,
			engine.On(pattern.Better, "accept"), engine.On(pattern.NoBetter, "next_axis")).
			Compares("trial_f with fx"),
		engine.State("next_axis", "Turn to the next axis", (*pattern.Coordinate).NextAxis,
			engine.On(pattern.More, "poll_plus"), engine.On(pattern.NoneLeft, "halve")),
		engine.State("accept", "Move to the better point", (*pattern.Coordinate).Accept,
			engine.Then("converged")),
		engine.State("halve", "Halve the step", (*pattern.Coordinate).Halve,
			engine.Then("converged")),
		engine.Decision("converged", "Are the step and the last move small?", (*pattern.Coordinate).Converged,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "limit")).
			Compares(patternStopTest),
		engine.Decision("limit", "Is the iteration limit reached?", (*pattern.Coordinate).Limit,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "begin")).
			Compares("iteration with iteration_limit"),
		engine.Final[*pattern.Coordinate]("done", "Report the point"),
	},
})
