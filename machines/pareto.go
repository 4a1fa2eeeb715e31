package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/pareto"
)

var paretoChart = engine.MustDeclare(engine.Spec[*pareto.Search]{
	Name:   "pareto",
	Doc:    "Several objectives: fills the largest gap of the Pareto front by steps on quadratic models",
	Source: "The gaps are the local upper bounds of Klamroth, Lacour and Vanderpooten (2015)",
	Parameters: []engine.Parameter{
		engine.Real("tolerance", 5e-4, "The run ends when the front's hypervolume grows by less than this fraction in 50(n+1) evaluations; 0 for never").AtLeast(0).AtMost(1),
	},
	States: []engine.StateOf[*pareto.Search]{
		engine.State("start", "Evaluate the start, and two points along each axis", (*pareto.Search).Start,
			engine.Then("feasible")),
		engine.Decision("feasible", "Is any point feasible?", (*pareto.Search).HasFront,
			engine.On(engine.Yes, "choose"), engine.On(engine.No, "seek")),
		engine.Nested("seek", "Look for a feasible point", autoChart, (*pareto.Search).BeginSeek, (*pareto.Search).EndSeek,
			engine.On(engine.Yes, "choose"), engine.On(engine.No, "infeasible")).Until((*pareto.Search).FoundFeasible),

		engine.State("choose", "Take the front's most promising gap, and a way to look for a point", (*pareto.Search).Choose,
			engine.On(pareto.Step, "fit"), engine.On(pareto.Mutate, "mutate"), engine.On(pareto.Cross, "cross"), engine.On(pareto.Restart, "scatter")),
		engine.State("fit", "Fit a quadratic to each output around a point of the gap", (*pareto.Search).Fit,
			engine.Then("propose")),
		engine.State("propose", "Find the step that should add the most hypervolume", (*pareto.Search).Propose,
			engine.On(pareto.Promising, "idle"), engine.On(pareto.Unsure, "explore"), engine.On(pareto.NoGain, "idle")),
		engine.State("explore", "Take a point where the models know least", (*pareto.Search).Explore,
			engine.Then("idle")),
		engine.State("mutate", "Redraw one variable of a point of the front", (*pareto.Search).Mutate,
			engine.Then("idle")),
		engine.State("cross", "Combine two points of the front", (*pareto.Search).Cross,
			engine.Then("idle")),
		engine.State("scatter", "Draw a new start anywhere", (*pareto.Search).Scatter,
			engine.Then("idle")),

		engine.Decision("idle", "Does a job still need a point?", (*pareto.Search).HasIdleJob,
			engine.On(engine.Yes, "choose"), engine.On(engine.No, "evaluate")),
		engine.State("evaluate", "Evaluate the points; update the front, its gaps and the radii", (*pareto.Search).Evaluate,
			engine.Then("review")),
		engine.State("review", "Measure how fast the hypervolume grows", (*pareto.Search).Review,
			engine.On(pareto.Improving, "choose"), engine.On(pareto.Level, "check"), engine.On(pareto.Unbounded, "unbounded")),
		engine.Nested("check", "See whether auto can better a point of the front", autoChart, (*pareto.Search).BeginCheck, (*pareto.Search).EndCheck,
			engine.On(pareto.Improving, "choose"), engine.On(pareto.Level, "done"), engine.On(pareto.Unbounded, "unbounded")).Until((*pareto.Search).CheckIsOver),

		engine.Final[*pareto.Search]("done", "The front has stopped improving"),
		engine.Final[*pareto.Search]("infeasible", "No feasible point was found"),
		engine.Final[*pareto.Search]("unbounded", "An objective improves without end"),
	},
})

var paretoMachine = register(paretoChart, newPareto, Traits{
	GoodFor: "two or more objectives that conflict",
	Handles: Bounds | Steps | Inequalities | Equalities | SeveralObjectives | Choices,
	Needs:   Tradeoff,
	Budget:  defaultBudget,

	UsesArchive: true,

	MaxVariables:   200,
	MaxConstraints: 500,
})

func newPareto(task *states.Task, settings engine.Settings) *pareto.Search {
	return pareto.New(task, settings, autoChart.Declaration().Defaults())
}
