package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/restore"
)

// restoreChart is the last stage of penbar and filter. The thesis has none: it accepts a violation of 1e-4.
var restoreChart = engine.MustDeclare(engine.Spec[*restore.Search]{
	Name: "restore",
	Doc:  "Takes a nearly feasible point onto its constraints",
	States: []engine.StateOf[*restore.Search]{
		engine.State("differentiate", "Find the constraints' slopes by differences", (*restore.Search).Differentiate,
			engine.Then("project")),
		engine.State("project", "Try the shortest step that should satisfy them", (*restore.Search).Project,
			engine.On(restore.Closer, "move"), engine.On(restore.Feasible, "restored"), engine.On(restore.NoCloser, "given_up")),
		engine.State("move", "Move there", (*restore.Search).Move,
			engine.Then("differentiate")),
		engine.Final[*restore.Search]("restored", "The point is feasible"),
		engine.Final[*restore.Search]("given_up", "No feasible point is near"),
	},
})

// afterRestoring has nothing to take over: if a feasible point was reached, the gate has it.
func afterRestoring[D any](D, *restore.Search) engine.Event { return engine.Done }
