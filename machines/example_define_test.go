package machines_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// compass tries a random axis in a random direction. It lengthens its step after a gain, and shortens it otherwise.
type compass struct {
	task       *states.Task
	x          []float64
	fx, step   float64
	iterations int
}

var compassChart = engine.MustDeclare(engine.Spec[*compass]{
	Name: "compass", Doc: "Random steps along the axes",
	Parameters: []engine.Parameter{engine.Real("step", 1, "The first step").Above(0)},
	States: []engine.StateOf[*compass]{
		engine.State("start", "Evaluate the start", (*compass).start, engine.Then("try")),
		engine.State("try", "Try one step. Is it lower?", (*compass).try, engine.On(engine.Yes, "try"), engine.On(engine.No, "shorten")),
		engine.State("shorten", "Shorten the step. Is it tiny?", (*compass).shorten, engine.On(engine.Yes, "done"), engine.On(engine.No, "try")),
		engine.Final[*compass]("done", "The step is tiny"),
	},
})

func newCompass(task *states.Task, settings engine.Settings) *compass {
	return &compass{task: task, step: settings.Real("step")}
}

func (c *compass) start() engine.Event {
	c.x, c.fx = c.task.Start, c.task.Value(c.task.Start)
	return engine.Done
}

func (c *compass) try() engine.Event {
	c.iterations++
	trial := slices.Clone(c.x)
	trial[c.task.Random.IntN(len(trial))] += c.step * c.task.Random.NormFloat64()
	if f := c.task.Value(trial); f < c.fx {
		c.x, c.fx, c.step = trial, f, 2*c.step
		return engine.Yes
	}
	return engine.No
}

func (c *compass) shorten() engine.Event {
	c.step *= 0.85
	return engine.Answer(c.step < 1e-9)
}

func (c *compass) Vars() engine.Vars {
	return engine.Vars{c.task.ShowPoint("x", c.x), c.task.ShowValue("fx", c.fx), engine.Number("step", c.step)}
}

func (c *compass) Outcome() states.Outcome {
	return states.Outcome{Status: states.Converged, Message: "the step is tiny", Iterations: c.iterations, X: c.x, F: c.fx}
}

// An optimiser of your own gets the gate's promises, ask/tell, traces and diagrams with no more code.
func ExampleDefine() {
	machine := machines.Define(compassChart, newCompass, machines.Traits{Handles: machines.Bounds})
	p, err := problem.Lookup("S201")
	if err != nil {
		log.Fatal(err)
	}
	result, err := machines.Solve(context.Background(), p, machines.UseMachine(machine), machines.Set("step", 2))
	fmt.Printf("%s %.3f %v\n", result.Status, result.X, err)
	// Output: converged [5.000 6.000] <nil>
}
