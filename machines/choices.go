package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/auto"
)

var choicesChart = engine.MustDeclare(engine.Spec[*auto.ChoiceSearch]{
	Name:       "choices",
	Doc:        "Variables with labels: the combinations race, and auto tunes the other variables of each",
	Parameters: autoParameters,
	States: []engine.StateOf[*auto.ChoiceSearch]{
		engine.State("start", "Evaluate the start", (*auto.ChoiceSearch).Start,
			engine.Then("screen")),
		engine.State("screen", "Evaluate other labels at the leader's point, and rank them", (*auto.ChoiceSearch).Screen,
			engine.Then("next"), engine.On(auto.Better, "screen")),
		engine.Decision("next", "What is left to do?", (*auto.ChoiceSearch).Next,
			engine.On(auto.Again, "tune"), engine.On(auto.Unfinished, "polish"), engine.On(auto.NoneLeft, "relent"), engine.On(auto.Enough, "done")),
		engine.Nested("tune", "Tune a rival's other variables while it is catching up", autoChart, (*auto.ChoiceSearch).BeginTune, (*auto.ChoiceSearch).EndTune,
			engine.On(auto.Better, "screen"), engine.On(auto.NoBetter, "next")).Until((*auto.ChoiceSearch).TuneIsOver),
		engine.Nested("polish", "Search the leader's other variables in full", autoChart, (*auto.ChoiceSearch).BeginPolish, (*auto.ChoiceSearch).EndPolish,
			engine.Then("next")),
		engine.State("relent", "Give every rival a second, longer chance", (*auto.ChoiceSearch).Relent,
			engine.Then("screen")),
		engine.Final[*auto.ChoiceSearch]("done", "No rival has caught up with the leader"),
	},
})

var choicesMachine = register(choicesChart, auto.NewChoiceSearch, Traits{
	GoodFor: "variables whose values are labels with no order",
	Handles: Bounds | Steps | Inequalities | Equalities | Choices,
	Needs:   Labels,
	Budget:  defaultBudget,

	UsesArchive: true,
})
