package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
)

// onlyPoint stands in for any machine when every variable is fixed, so that none has to cope with no variables.
var onlyPoint = Define(
	engine.MustDeclare(engine.Spec[*fixedSearch]{
		Name: "fixed",
		Doc:  "Evaluates the one point that the bounds allow",
		States: []engine.StateOf[*fixedSearch]{
			engine.State("evaluate", "Evaluate the only point", (*fixedSearch).evaluate, engine.Then("done")),
			engine.Final[*fixedSearch]("done", "There is nothing to choose"),
		},
	}),
	func(task *states.Task, _ engine.Settings) *fixedSearch { return &fixedSearch{task: task} },
	Traits{},
)

type fixedSearch struct {
	task *states.Task
	x    []float64
	f    float64
}

func (s *fixedSearch) evaluate() engine.Event {
	s.f = s.task.Value(nil)
	s.x = []float64{}
	return engine.Done
}

func (s *fixedSearch) Vars() engine.Vars { return engine.Vars{s.task.ShowPoint("x", nil)} }

func (s *fixedSearch) Outcome() states.Outcome {
	return states.Outcome{Status: states.Converged, Message: "the bounds fix every variable", X: s.x, F: s.f}
}
