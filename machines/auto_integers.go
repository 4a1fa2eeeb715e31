package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/auto"
)

var integersChart = engine.MustDeclare(engine.Spec[*auto.IntegerSearch]{
	Name: "integers",
	Doc:  "Searches among the values of the stepped variables, and lets the other variables follow",
	States: []engine.StateOf[*auto.IntegerSearch]{
		engine.Decision("stepped", "How do the stepped variables stand?", (*auto.IntegerSearch).Stepped,
			engine.On(auto.Free, "hold"), engine.On(auto.Better, "poll"), engine.On(auto.NoBetter, "hop"), engine.On(auto.None, "done")),
		engine.State("hold", "Hold the coarsest ones at their values", (*auto.IntegerSearch).Hold,
			engine.Then("settle"), engine.On(auto.AllHeld, "stepped")),
		engine.Nested("settle", "Go downhill in the variables that are not held", descentChart, (*auto.IntegerSearch).BeginSettle, (*auto.IntegerSearch).EndSettle,
			engine.Then("stepped")),
		engine.Nested("poll", "Try other values of the stepped variables alone", madsChart, (*auto.IntegerSearch).BeginPoll, (*auto.IntegerSearch).EndPoll,
			engine.On(auto.Better, "hold"), engine.On(auto.NoBetter, "hop")).Until((*auto.IntegerSearch).Dropped),
		engine.State("hop", "Move one of them to its next value, and hold it there", (*auto.IntegerSearch).Hop,
			engine.Then("settle"), engine.On(auto.AllHeld, "stepped"), engine.On(auto.Failed, "hop"), engine.On(auto.NoneLeft, "combine")),
		engine.State("combine", "Try moves of several steps, in one or more of them", (*auto.IntegerSearch).Combine,
			engine.On(auto.Better, "extend"), engine.On(auto.NoBetter, "combine"), engine.On(auto.NoneLeft, "done")),
		engine.State("extend", "Try twice the move that paid", (*auto.IntegerSearch).Extend,
			engine.On(auto.Better, "extend"), engine.On(auto.NoBetter, "hold")),
		engine.Final[*auto.IntegerSearch]("done", "Report the best point"),
	},
})
