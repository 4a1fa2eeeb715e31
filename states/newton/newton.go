package newton

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
)

// The events of Newton's method without safeguards.
const (
	SolvedPlain   engine.Event = "solved_plain"
	SingularPlain engine.Event = "singular_plain"
)

// Newton is the data of Newton's method.
type Newton struct {
	descent
	plain bool
}

// NewNewton returns Newton's method at a task's start.
func NewNewton(task *states.Task, settings engine.Settings) *Newton {
	return &Newton{newDescent(task, settings), settings.Choice("variant") == "plain"}
}

// Solve finds the step to the stationary point of the quadratic model.
func (n *Newton) Solve() engine.Event {
	event := Singular
	if n.derivatives.Second(n.here, n.system) {
		n.face.Decouple(n.system)
		event = n.solve()
	}
	switch {
	case !n.plain:
		return event
	case event == Solved:
		return SolvedPlain
	}
	return n.stop(SingularPlain, states.Failed, "singular: the Hessian has no inverse, which variant=safeguarded does not need")
}
