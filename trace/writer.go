package trace

import (
	"context"
	"errors"
	"io"

	"github.com/fsmrun/fsmrun/engine"
)

// Writer logs one run. After a write has failed, every method returns that error.
// Use it from one goroutine at a time.
type Writer struct {
	style   style
	sink    *sink
	outputs *[]float64 // of the next evaluation; a pointer keeps the type comparable
}

// style is one way of putting a run into lines.
type style interface {
	begin(family []*engine.Declaration, run engine.Vars) error
	transition(record engine.Record, evaluations int) error
	evaluation(e Evaluation) error
	end(result engine.Vars) error
}

// NewWriter returns a writer of JSON Lines. The same run gives the same bytes.
//
// It hands whole lines to out, at most a tenth of a second late and perhaps from another goroutine. Call
// [Writer.Flush] or [Writer.End] before you use or close out.
func NewWriter(out io.Writer) *Writer {
	buffered := &sink{out: out, room: batchSize}
	return &Writer{style: newJSONLines(buffered), sink: buffered, outputs: new([]float64)}
}

// NewConsole returns a writer of lines for people, which show only the variables that changed. It holds nothing back.
func NewConsole(out io.Writer) *Writer {
	direct := &sink{out: out}
	return &Writer{style: newConsole(direct), sink: direct, outputs: new([]float64)}
}

// Begin logs the machines that the run may enter, the outermost first, and whatever else describes the run.
func (w *Writer) Begin(family []*engine.Declaration, run engine.Vars) error {
	if err := w.style.begin(family, run); err != nil {
		return err
	}
	return w.Flush() // so that a file that cannot be written is noticed before anything is evaluated
}

// Transition logs a transition, with the number of evaluations made by then.
func (w *Writer) Transition(record engine.Record, evaluations int) error {
	return w.style.transition(record, evaluations)
}

// Evaluation logs an evaluation. failure is nil unless it gave no value.
func (w *Writer) Evaluation(x []float64, f, violation float64, failure error) error {
	e := Evaluation{X: x, F: f, Violation: violation}
	if failure != nil {
		e.Error = failure.Error()
	}
	return w.evaluation(e)
}

// EvaluationOfSeveral logs an evaluation that gave a value for each of several objectives.
func (w *Writer) EvaluationOfSeveral(x, objectives []float64, violation float64) error {
	return w.evaluation(Evaluation{X: x, F: objectives[0], Objectives: objectives, Violation: violation})
}

// Outputs gives the outputs of a program, which are logged with the next evaluation.
func (w *Writer) Outputs(values []float64) { *w.outputs = append((*w.outputs)[:0], values...) }

func (w *Writer) evaluation(e Evaluation) error {
	e.Outputs = *w.outputs
	*w.outputs = e.Outputs[:0]
	return w.style.evaluation(e)
}

// End logs the result, and flushes.
func (w *Writer) End(result engine.Vars) error {
	if err := w.style.end(result); err != nil {
		return err
	}
	return w.Flush()
}

// Flush writes the lines that are held back.
func (w *Writer) Flush() error { return w.sink.Sync() }

// Run runs any machine to its end and logs it from the run line to the result, whose status is "finished",
// "interrupted" or "failed". The run must be of that machine, and must not have been stepped yet.
func (w *Writer) Run(ctx context.Context, machine *engine.Declaration, run *engine.Run) error {
	if run.Transitions() > 0 {
		return errors.New("a trace begins with the first transition, and this run has already made some")
	}
	if stack := run.Stack(); len(stack) == 0 || stack[0].Machine != machine.Name {
		return errors.New("the run is not one of machine " + machine.Name)
	}
	name := engine.Text("machine", machine.Name)
	if err := w.Begin(machine.Family(), engine.Vars{name}); err != nil {
		return err
	}
	run.Watch(func(record engine.Record) error { return w.Transition(record, 0) })
	err := run.Run(ctx)

	status := "finished"
	message := "it reached the final state " + run.Stack()[0].State
	if err != nil {
		message = err.Error()
		status = "failed"
		if errors.Is(err, context.Cause(ctx)) {
			status = "interrupted"
		}
	}
	result := engine.Vars{name, engine.Text("status", status), engine.Text("message", message), engine.Count("transitions", run.Transitions())}
	if endErr := w.End(result); err == nil {
		return endErr
	}
	return err
}
