package debugger

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"strings"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/stepping"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/trace"
)

// shownEvaluations keeps a stop on one screen when an action evaluates a whole population.
const shownEvaluations = 6

func (d *debugger) greet() {
	log := d.session.Log()
	title := log.Machines()[0].Name
	if name := log.Header().Get("problem.name"); name.Kind != engine.KindNull && name.String() != "" {
		title += " on " + name.String()
	}
	switch _, ended := log.Result(); {
	case d.session.IsLive():
		title += ", live"
	case ended:
		title += ", recorded: " + show.Count(log.Len(), "transition")
	default:
		title += ", recorded: cut off after " + show.Count(log.Len(), "transition")
	}
	if d.Keyboard != nil {
		title += `. Try "step", "continue" or "help".`
	}
	d.say(plain, "%s", title)
	d.say(bold, "%s", d.session.Cursor())
}

func (d *debugger) showStop(stop stepping.Stop, moved bool) (err error) {
	switch stop.Reason {
	case stepping.Hit:
		d.say(yellow, "stopped by %s", describe(stop.Breakpoint))
	case stepping.Interrupted:
		d.say(yellow, "interrupted; the run can go on")
	case stepping.AtStart:
		d.say(yellow, "this is the start of the run")
	}
	if moved || stop.Reason == stepping.Arrived || stop.Reason == stepping.Interrupted {
		err = d.showStep(stop.Step)
	}
	if stop.Reason == stepping.AtEnd || len(stop.Stack) == 1 && d.stateAt(stop.Machine, stop.To).Final {
		err = errors.Join(err, d.showEnd(stop.Step))
	}
	return err
}

func (d *debugger) stateAt(machine, state string) engine.StateInfo {
	return stepping.StateOf(d.session.Log().Machine(machine), state)
}

// showStep says which transition was made, what its action did, and which variables it changed.
func (d *debugger) showStep(step trace.Step) error {
	d.say(bold, "%s", step)
	if step.Seq == 0 {
		return nil
	}
	if doc := d.stateAt(step.Machine, step.From).Doc; doc != "" {
		d.say(faint, "  %s", doc)
	}
	err := errors.Join(d.showEvaluations(step.Made()), d.showChanges(step), d.showComparison(step), d.showWatches(step))
	if step.Evaluations > 0 {
		d.say(faint, "  %s", standing(step))
	}
	return err
}

func (d *debugger) showEvaluations(made iter.Seq2[trace.Evaluation, error]) error {
	count := 0
	for evaluation, err := range made {
		if err != nil {
			return err
		}
		count++
		if count <= shownEvaluations {
			d.sayLines(plain, "  %s", evaluation)
		}
	}
	if count > shownEvaluations {
		d.say(plain, "  and %s", show.Count(count-shownEvaluations, "more evaluation"))
	}
	return nil
}

func (d *debugger) showChanges(step trace.Step) error {
	before, beforeErr := step.Previous.Vars()
	after, afterErr := step.Vars()
	for _, v := range trace.Changed(before, after) {
		was := before.Get(v.Name)
		oldText := trace.Brief(was)
		newText := trace.Brief(v)
		if oldText == newText && v.Kind == engine.KindNumber {
			oldText = was.String()
			newText = v.String()
		}
		if was.Kind == engine.KindNull || v.Kind == engine.KindTable || oldText == newText {
			d.say(plain, "  %s = %s", v.Name, newText)
		} else {
			d.say(plain, "  %s = %s  (was %s)", v.Name, newText, oldText)
		}
	}
	return errors.Join(beforeErr, afterErr)
}

func (d *debugger) showComparison(step trace.Step) error {
	vars, err := step.Vars()
	indent := "  "
	for line := range strings.SplitAfterSeq(stepping.Comparison(d.session.Log(), step, vars), "; ") {
		if line != "" {
			d.say(plain, "%s%s", indent, line)
		}
		indent = "           "
	}
	return err
}

func (d *debugger) showWatches(step trace.Step) error {
	for _, b := range d.session.Breakpoints() {
		if b.Watched == nil {
			continue
		}
		value, err := b.Watched.Value(step)
		if err != nil {
			return err
		}
		d.say(yellow, "  %s = %s", describe(b), trace.Brief(value))
	}
	return nil
}

func brief(number float64) string { return trace.Brief(engine.Number("", number)) }

// standing says how good the best point is, and what it has cost.
func standing(step trace.Step) string {
	cost := show.Count(step.Evaluations, "evaluation")
	switch {
	case math.IsNaN(step.F):
		return "no value after " + cost
	case step.Violation > 0:
		return fmt.Sprintf("best f = %s, violation %s, after %s", brief(step.F), brief(step.Violation), cost)
	}
	return fmt.Sprintf("best f = %s after %s", brief(step.F), cost)
}

// showEnd shows any evaluations of an action that a limit cut short, and the result.
func (d *debugger) showEnd(last trace.Step) error {
	log := d.session.Log()
	result, ended := log.Result()
	if !ended {
		d.say(yellow, "the trace stops here, with no result: it was cut off")
		return d.showEvaluations(log.Evaluations(last))
	}
	d.sayLines(yellow, "the run has ended, %s: %s", result.Get("status"), result.Get("message"))
	err := d.showEvaluations(log.Evaluations(last))
	var answer []string
	for _, name := range []string{"f", "x", "violation", "feasible", "evaluations"} {
		if v := result.Get(name); v.Kind != engine.KindNull {
			answer = append(answer, name+" = "+trace.Brief(v))
		}
	}
	if answer != nil {
		d.say(plain, "  %s", strings.Join(answer, ", "))
	}
	return err
}
