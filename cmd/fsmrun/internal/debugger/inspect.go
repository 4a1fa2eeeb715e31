package debugger

import (
	"context"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/trace"
)

func (d *debugger) print(_ context.Context, variable string) error {
	step := d.session.Cursor()
	if variable == "" {
		return d.printAll(step)
	}
	reference, _, err := d.session.Refer(variable)
	if err != nil {
		return err
	}
	value, err := reference.Value(step)
	switch {
	case err != nil:
		return err
	case value.Kind == engine.KindNull:
		d.say(plain, "%s has no value at #%d", value.Name, step.Seq)
	case value.Kind == engine.KindTable:
		d.say(plain, "%s =", value.Name)
		for _, row := range value.Table {
			d.say(plain, "  %s", inFull(engine.List("", row)))
		}
	default:
		d.say(plain, "%s = %s", value.Name, inFull(value))
	}
	return nil
}

func inFull(v engine.Var) string {
	if v.Kind == engine.KindList {
		return strings.NewReplacer(",", ", ", `"`, "").Replace(v.String())
	}
	return v.String()
}

// printAll shows the variables of each machine, the innermost first, and then those of the run.
func (d *debugger) printAll(step trace.Step) error {
	if step.Seq == 0 {
		d.say(plain, `No action has run yet, so there are no variables. Try "step".`)
		return nil
	}
	for _, frame := range slices.Backward(step.Stack) {
		vars, err := frame.Vars()
		if err != nil {
			return err
		}
		d.printGroup(frame.Machine, vars)
	}
	x, err := step.X()
	if x != nil {
		d.printGroup("the best point so far", engine.Vars{
			engine.Number("f", step.F), engine.Number("violation", step.Violation), engine.List("best_x", x),
			engine.Count("evaluations", step.Evaluations),
		})
	}
	return err
}

func (d *debugger) printGroup(title string, vars engine.Vars) {
	if len(vars) == 0 {
		d.say(bold, "%s shows no variables here", title)
		return
	}
	d.say(bold, "%s", title)
	for _, v := range vars {
		d.say(plain, "  %s = %s", v.Name, trace.Brief(v))
	}
}

func (d *debugger) where(context.Context, string) error {
	step := d.session.Cursor()
	d.say(bold, "%s", step)
	indent := ""
	for _, frame := range step.Stack {
		indent += "  "
		d.say(plain, "%s%s is in %s%s", indent, frame.Machine, frame.State, d.aboutState(frame))
	}
	if machine := d.session.Log().Machine(step.Machine); machine != nil {
		for _, edge := range machine.Transitions {
			if edge.From == step.To {
				d.say(plain, "%s  --%s--> %s", indent, edge.Event, edge.To)
			}
		}
	}
	return nil
}

func (d *debugger) aboutState(frame trace.Frame) (about string) {
	state := d.stateAt(frame.Machine, frame.State)
	if state.Final {
		about = " (final)"
	} else if state.Runs != "" {
		about = " (runs " + state.Runs + ")"
	}
	if state.Doc != "" {
		about += ": " + state.Doc
	}
	return about
}
