package trace_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/trace"
)

// lens has constraints, a region where it fails, and a name that needs escaping.
func lens() *problem.Problem {
	return &problem.Problem{
		Name: "lente \"côncava\" \u010a\u0a01 🔍", Start: []float64{0.5, 0.5}, Maximize: true,
		Objective: func(x []float64) (float64, error) {
			if x[0] > 1.2 {
				return 0, errors.New("off the\nmap")
			}
			return -math.Hypot(x[0]-2, x[1]-1), nil
		},
		Inequalities: []problem.Func{func(x []float64) (float64, error) { return x[0]*x[0] - x[1], nil }},
	}
}

func solve(t testing.TB, writer *trace.Writer, evaluations int, more ...machines.Option) machines.Result {
	t.Helper()
	options := append([]machines.Option{machines.Use("penbar"), machines.MaxEvaluations(evaluations), machines.Record(writer)}, more...)
	result, err := machines.Solve(context.Background(), lens(), options...)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func traceOf(t testing.TB, evaluations int) string {
	var file bytes.Buffer
	solve(t, trace.NewWriter(&file), evaluations)
	return file.String()
}

func read(text string) (*trace.Log, error) {
	return trace.Read("t.jsonl", strings.NewReader(text), int64(len(text)))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// spell writes out all that a step holds.
func spell(step trace.Step) string {
	var out strings.Builder
	fmt.Fprintln(&out, step, step.Evaluations, step.F, step.Violation, must(step.X()), must(step.Previous.Vars()))
	for _, frame := range step.Stack {
		fmt.Fprintln(&out, frame.Machine, frame.State, must(frame.Vars()))
	}
	for evaluation, err := range step.Made() {
		fmt.Fprintf(&out, "%#v\n", must(evaluation, err))
	}
	return out.String()
}

func spellAll(log *trace.Log) string {
	var out strings.Builder
	result, ended := log.Result()
	fmt.Fprintln(&out, log.Header(), result, ended)
	for step, err := range log.Steps(0) {
		out.WriteString(spell(must(step, err)))
	}
	return out.String()
}

// drift is a machine that shows ten numbers, which all change at every transition.
type drift struct {
	left int
	vars engine.Vars
}

func newDrift(transitions int) *drift {
	x := make([]float64, 10)
	for i := range x {
		x[i] = math.Sqrt(float64(i) + 0.1)
	}
	return &drift{transitions, engine.Vars{engine.List("x", x)}}
}

func (d *drift) Vars() engine.Vars { return d.vars }

func (d *drift) move() engine.Event {
	for i := range d.vars[0].List {
		d.vars[0].List[i] += 1.0 / 3e6
	}
	d.left--
	return engine.Answer(d.left == 0)
}

var driftMachine = engine.MustDeclare(engine.Spec[*drift]{Name: "drift", States: []engine.StateOf[*drift]{
	engine.State("ebb", "", (*drift).move, engine.On(engine.No, "flow"), engine.On(engine.Yes, "done")),
	engine.State("flow", "", (*drift).move, engine.On(engine.No, "ebb"), engine.On(engine.Yes, "done")),
	engine.Final[*drift]("done", ""),
}})

func traceDrift(out io.Writer, transitions int) error {
	return trace.NewWriter(out).Run(context.Background(), driftMachine.Declaration(), engine.Start(driftMachine.With(newDrift(transitions))))
}
