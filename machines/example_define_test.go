package machines_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/diagrams"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/trace"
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
	c.fx = c.task.Value(c.task.Start)
	c.x = c.task.Start
	return engine.Done
}

func (c *compass) try() engine.Event {
	c.iterations++
	trial := slices.Clone(c.x)
	trial[c.task.Random.IntN(len(trial))] += c.step * c.task.Random.NormFloat64()
	if f := c.task.Value(trial); f < c.fx {
		c.x = trial
		c.fx = f
		c.step = 2 * c.step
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

// A machine of your own is traced, read back and drawn with how often it took each edge. Written to a file, the
// same trace opens in "fsmrun debug" and "fsmrun serve".
func ExampleRecord() {
	machine := machines.Define(compassChart, newCompass, machines.Traits{})
	bowl := &problem.Problem{Start: []float64{3}, Objective: func(x []float64) (float64, error) { return x[0] * x[0], nil }}
	var file bytes.Buffer
	_, err := machines.Solve(context.Background(), bowl,
		machines.UseMachine(machine), machines.MaxEvaluations(20), machines.Record(trace.NewWriter(&file)))
	if err != nil {
		log.Fatal(err)
	}

	recorded, err := trace.Read("compass.jsonl", bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(recorded.At(1))

	chart := diagrams.Chart{
		Machine: machine.Declaration(),
		Uses:    map[string]map[engine.Transition]int{"compass": recorded.Uses("compass")},
	}
	firstLine, _, _ := strings.Cut(chart.DOT(), "\n")
	fmt.Println(firstLine)
	// Output:
	// #1 compass start --done--> try <nil>
	// digraph "compass" {
}
