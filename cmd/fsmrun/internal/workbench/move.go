package workbench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/stepping"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/trace"
)

// move is one command of the debugger, with the cursor and the breakpoints that it starts from.
type move struct {
	Command     string       `json:"command"`
	From        int          `json:"from"`
	Count       *int         `json:"count"` // for goto, the transition
	Breakpoints []breakpoint `json:"breakpoints"`
}

type breakpoint struct {
	Machine   string `json:"machine"`
	State     string `json:"state"`
	Condition string `json:"condition"`
}

// frame is how a run stands after one transition.
type frame struct {
	Seq         int          `json:"seq"`
	From        string       `json:"from"`
	Event       engine.Event `json:"event"`
	Evaluations int          `json:"evaluations"`
	F           engine.Var   `json:"f"`
	Violation   engine.Var   `json:"violation"`
	Stack       []level      `json:"stack"`
	Changed     []string     `json:"changed"`
	Compared    string       `json:"compared,omitempty"` // the numbers that decided the event
	Failure     string       `json:"failure,omitempty"`  // of an evaluation that the action made
	Breakpoint  bool         `json:"breakpoint,omitempty"`
}

type level struct {
	Machine string      `json:"machine"`
	State   string      `json:"state"`
	Vars    engine.Vars `json:"vars"`
}

func moveInRun(request *http.Request, r *run) (frame, error) {
	m, err := decode[move](request.Body)
	if err != nil {
		return frame{}, err
	}
	session := stepping.Recorded(r.log)
	for i, b := range m.Breakpoints {
		if _, err := session.Break(strings.TrimPrefix(b.Machine+"/"+b.State, "/"), b.Condition); err != nil {
			return frame{}, fault(fmt.Sprintf("breakpoints[%d]", i+1), err)
		}
	}
	stop, err := m.make(request.Context(), session)
	if err != nil {
		return frame{}, err
	}
	f, err := frameOf(r.log, stop.Step, func(f trace.Frame) (engine.Vars, error) { return f.Vars() })
	f.Breakpoint = stop.Reason == stepping.Hit
	return f, err
}

func (m move) make(ctx context.Context, session *stepping.Session) (stop stepping.Stop, err error) {
	count := 1
	if m.Count != nil {
		count = *m.Count
	}
	if m.Command == "goto" {
		return session.Goto(ctx, count)
	}
	if count < 1 {
		return stop, badField("count", "count must be 1 or more")
	}
	if stop, err = session.Goto(ctx, m.From); err != nil {
		return stop, err
	}
	switch m.Command {
	case "step":
		return session.Step(ctx, count)
	case "back":
		return session.Back(count)
	case "next":
		return session.Next(ctx)
	case "continue":
		return session.Continue(ctx)
	case "reverse":
		return session.Reverse(ctx)
	case "out":
		if stop, err = session.Out(ctx); errors.Is(err, stepping.ErrOutermost) {
			err = badField("command", "%v", err)
		}
		return stop, err
	}
	return stop, badField("command", "there is no command %q; there are step, back, next, out, continue, reverse and goto", m.Command)
}

func frameOf(log *trace.Log, step trace.Step, varsOf func(trace.Frame) (engine.Vars, error)) (frame, error) {
	f := frame{
		Seq: step.Seq, From: step.From, Event: step.Event, Evaluations: step.Evaluations,
		F: engine.Number("", step.F), Violation: engine.Number("", step.Violation), Changed: []string{},
	}
	before, err := varsOf(step.Previous)
	if err != nil {
		return f, err
	}
	for _, entered := range step.Stack {
		vars, err := varsOf(entered)
		if err != nil {
			return f, err
		}
		f.Stack = append(f.Stack, level{entered.Machine, entered.State, vars})
	}
	for e, err := range step.Made() {
		if err != nil {
			return f, err
		}
		f.Failure = cmp.Or(f.Failure, e.Error)
	}
	for _, v := range trace.Changed(before, f.Stack[len(f.Stack)-1].Vars) {
		f.Changed = append(f.Changed, v.Name)
	}
	f.Compared = stepping.Comparison(log, step, f.Stack[len(f.Stack)-1].Vars)
	return f, nil
}
