package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/pattern"
)

var _ = register(hjChart, pattern.NewHookeJeeves, Traits{
	GoodFor: "straight valleys that do not lie along an axis",
	Handles: Bounds | Steps,
})

var hjChart = engine.MustDeclare(engine.Spec[*pattern.HookeJeeves]{
	Name:   "hj",
	Doc:    "Hooke and Jeeves: sweeps the axes, then leaps along the way it has come",
	Source: "Correia (2010), table 2.2 and section 6.2",
	Parameters: append(thesisPatternParameters(engine.Real("step", 1, "First step").Above(0).Alias("alpha")),
		engine.Choice("variant", "The thesis's form, which can stop short in a curved valley, or the original, which runs hj-textbook", "thesis", "textbook")),
	States: []engine.StateOf[*pattern.HookeJeeves]{
		engine.State("init", "Evaluate the start", (*pattern.HookeJeeves).Init,
			engine.Then("begin")),
		engine.State("begin", "Begin a sweep at the first axis", (*pattern.HookeJeeves).Begin,
			engine.Then("try_plus")),

		engine.State("try_plus", "Try a step forwards along the axis", (*pattern.HookeJeeves).TryPlus,
			engine.On(pattern.Better, "step"), engine.On(pattern.NoBetter, "try_minus")).
			Compares("trial_f with fx"),
		engine.State("try_minus", "Try a step backwards along the axis", (*pattern.HookeJeeves).TryMinus,
			engine.On(pattern.NoWorse, "step"), engine.On(pattern.Worse, "next_axis")).
			Compares("trial_f with fx"),
		engine.State("step", "Take the step", (*pattern.HookeJeeves).Move,
			engine.Then("try_again")),
		engine.State("try_again", "Try a second step the same way", (*pattern.HookeJeeves).TryAgain,
			engine.On(pattern.NoWorse, "step_again"), engine.On(pattern.Worse, "next_axis")).
			Compares("trial_f with fx"),
		engine.State("step_again", "Take the second step", (*pattern.HookeJeeves).Move,
			engine.Then("next_axis")),
		engine.State("next_axis", "Turn to the next axis", (*pattern.HookeJeeves).NextAxis,
			engine.On(pattern.More, "try_plus"), engine.On(pattern.NoneLeft, "measure")),

		engine.State("measure", "Compare with the end of the previous sweep", (*pattern.HookeJeeves).Measure,
			engine.Then("converged")),
		engine.Decision("converged", "Are the step and the last move small?", (*pattern.HookeJeeves).Converged,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "count")).
			Compares(patternStopTest),
		engine.State("count", "Count the sweep", (*pattern.HookeJeeves).Count,
			engine.On(pattern.AtLimit, "done"), engine.On(pattern.BelowLimit, "pattern")).
			Compares("iteration with iteration_limit"),

		engine.State("pattern", "Try a leap along the way just travelled", (*pattern.HookeJeeves).Pattern,
			engine.On(pattern.Better, "leap"), engine.On(pattern.NoBetter, "halve")).
			Compares("trial_f with fx"),
		engine.State("leap", "Take the leap", (*pattern.HookeJeeves).Move,
			engine.Then("pattern_again")),
		engine.State("halve", "Halve the step", (*pattern.HookeJeeves).Halve,
			engine.Then("pattern_again")),
		engine.State("pattern_again", "Try a second leap the same way", (*pattern.HookeJeeves).PatternAgain,
			engine.On(pattern.NoWorse, "leap_again"), engine.On(pattern.Worse, "begin")).
			Compares("trial_f with fx"),
		engine.State("leap_again", "Take the second leap", (*pattern.HookeJeeves).Move,
			engine.Then("begin")),
		engine.Final[*pattern.HookeJeeves]("done", "Report the point"),
	},
})
