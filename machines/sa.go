package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/stochastic"
)

var _ = register(saChart, stochastic.NewAnnealing, Traits{
	GoodFor: "a global search of a box that can climb out of a valley",
	Handles: vianaFeatures, Needs: Box,
})

var saChart = engine.MustDeclare(engine.Spec[*stochastic.Annealing]{
	Name:   "sa",
	Doc:    "Simulated annealing: a random walk that goes uphill less often as it cools",
	Source: "Viana (2017), section 4.4",
	Parameters: []engine.Parameter{
		engine.Whole("max_iterations", 300, "Limit on the temperature levels").AtLeast(1).Alias("levels"),
		engine.Whole("trials", 1000, "Points tried at each level").AtLeast(1),
		engine.Real("temperature", 900, "First temperature, in the units of f").Above(0).Alias("T0"),
		engine.Real("cooling", 0.8, "Factor on the temperature after each level").Above(0).AtMost(1).Alias("alpha"),
		engine.Real("step", 1, "First full width of the neighbourhood, as a share of the box").Above(0).Alias("sigma"),
		engine.Choice("adapt", "Fit the step to the share of trials that is accepted", "yes", "no").
			Synonyms("yes", "true", "1", "on").Synonyms("no", "false", "0", "off"),
		vianaTolerance,
	},
	States: []engine.StateOf[*stochastic.Annealing]{
		engine.State("init", "Evaluate the start", (*stochastic.Annealing).Init,
			engine.Then("propose"), engine.On(stochastic.Root, "solved")),
		engine.State("propose", "Try a random neighbour", (*stochastic.Annealing).Propose,
			engine.On(stochastic.Better, "accept"), engine.On(stochastic.NoBetter, "metropolis"),
			engine.On(stochastic.Rejected, "tried"), engine.On(stochastic.Root, "solved")),
		engine.State("metropolis", "Draw whether to climb, with chance exp(-rise/temperature)", (*stochastic.Annealing).Metropolis,
			engine.On(engine.Yes, "accept"), engine.On(engine.No, "tried")),
		engine.State("accept", "Move there", (*stochastic.Annealing).Accept,
			engine.Then("tried")),
		engine.Decision("tried", "Has the level had all its trials?", (*stochastic.Annealing).Tried,
			engine.On(engine.Yes, "adapt"), engine.On(engine.No, "propose")),

		engine.State("adapt", "Widen the step if many were accepted, narrow it if few", (*stochastic.Annealing).Adapt,
			engine.Then("cool")),
		engine.State("cool", "Lower the temperature", (*stochastic.Annealing).Cool,
			engine.Then("converged")),
		engine.Decision("converged", "Is the step small?", (*stochastic.Annealing).Converged,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "limit")),
		engine.Decision("limit", vianaLimitDoc, (*stochastic.Annealing).Limit,
			engine.On(engine.Yes, "done"), engine.On(engine.No, "propose")),
		engine.Final[*stochastic.Annealing]("done", vianaDoneDoc),
		engine.Final[*stochastic.Annealing]("solved", vianaRootDoc),
	},
})
