package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/line"
)

var lineSearchChart = engine.MustDeclare(engine.Spec[*line.Search]{
	Name: "line-search",
	Doc:  "Line search: finds the lowest point along a ray, its far end included",
	States: []engine.StateOf[*line.Search]{
		engine.Decision("start", "Does the ray have an end?", (*line.Search).IsLimited,
			engine.On(engine.Yes, "golden"), engine.On(engine.No, "bracket")),
		engine.State("bracket", "Try ever longer steps until the value rises", (*line.Search).Bracket,
			engine.On(line.Falling, "bracket"), engine.On(line.Stopped, "golden"), engine.On(line.Unbounded, "unbounded")),
		engine.Nested("golden", "Search the interval, then try its end", goldenSectionChart, (*line.Search).Section, (*line.Search).TryEnd,
			engine.On(line.Found, "found"), engine.On(line.NoDecrease, "narrow")),
		engine.State("narrow", "Keep the nearest tenth of the interval", (*line.Search).Narrow,
			engine.Then("golden"), engine.On(line.NoDecrease, "no_decrease")),
		engine.Final[*line.Search]("found", "There is a lower point"),
		engine.Final[*line.Search]("no_decrease", "Ten intervals held no lower point"),
		engine.Final[*line.Search]("unbounded", "The value falls without limit"),
	},
})

var goldenSectionChart = engine.MustDeclare(engine.Spec[*line.Golden]{
	Name:   "golden-section",
	Doc:    "Golden section: cuts an interval down around its minimum, with one evaluation a cut",
	Source: petrySource + ", section 2.6",
	States: []engine.StateOf[*line.Golden]{
		engine.State("start", "Evaluate two probes inside the interval", (*line.Golden).Start,
			engine.Then("compare")),
		engine.Decision("compare", "Which probe is lower?", (*line.Golden).Compare,
			engine.On(line.LeftLower, "keep_left"), engine.On(line.RightLower, "keep_right"), engine.On(line.NarrowEnough, "finish")),
		engine.State("keep_left", "Cut off the right part, and probe again", (*line.Golden).KeepLeft,
			engine.Then("compare")),
		engine.State("keep_right", "Cut off the left part, and probe again", (*line.Golden).KeepRight,
			engine.Then("compare")),
		engine.Final[*line.Golden]("finish", "The lower probe is the answer"),
	},
})
