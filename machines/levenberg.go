package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/levenberg"
)

// levenbergChart is the local solve of roots.
var levenbergChart = engine.MustDeclare(engine.Spec[*levenberg.Solver]{
	Name: "levenberg",
	Doc:  "Levenberg-Marquardt with Broyden's updates: goes from a point to a root nearby",
	States: []engine.StateOf[*levenberg.Solver]{
		engine.State("differentiate", "Find the Jacobian by finite differences", (*levenberg.Solver).Differentiate,
			engine.Then("weigh")),
		engine.State("weigh", "Scale the equations and variables by its rows and columns", (*levenberg.Solver).Weigh,
			engine.Then("spent")),
		engine.Decision("spent", "Have the residuals stopped falling?", (*levenberg.Solver).Spent,
			engine.On(engine.No, "plan"), engine.On(engine.Yes, "done")),
		engine.State("plan", "Solve the linear equations inside the trust region", (*levenberg.Solver).Plan,
			engine.Then("try"), engine.On(levenberg.Useless, "stale")),
		engine.State("try", "Evaluate that step", (*levenberg.Solver).Try,
			engine.On(levenberg.Better, "move"), engine.On(levenberg.NoBetter, "stale")),

		engine.State("move", "Move there, and resize the trust region", (*levenberg.Solver).Move,
			engine.Then("foreseen")),
		engine.Decision("foreseen", "Was the reduction as predicted?", (*levenberg.Solver).Foreseen,
			engine.On(engine.Yes, "update"), engine.On(engine.No, "differentiate")),
		engine.State("update", "Make Broyden's update of the Jacobian", (*levenberg.Solver).Update,
			engine.Then("weigh")),

		engine.Decision("stale", "Is the Jacobian out of date?", (*levenberg.Solver).Stale,
			engine.On(engine.Yes, "differentiate"), engine.On(engine.No, "shrink")),
		engine.State("shrink", "Shrink the trust region", (*levenberg.Solver).Shrink,
			engine.Then("spent")),
		engine.Final[*levenberg.Solver]("done", "Hand back the point reached"),
	},
})
