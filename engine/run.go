package engine

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/looplab/fsm"
)

// Run is one execution of a machine, with the stack of the machines that it has entered.
// Use it from one goroutine at a time.
type Run struct {
	stack     []frame
	observers []Observer
	guard     func() error
	count     int
	broken    error
	busy      atomic.Bool
}

type frame struct {
	Instance
	path      string
	state     int
	row       *row         // the state's row of the table
	leave     func() Event // set while this frame's state runs a nested machine
	authority *fsm.FSM     // made when the frame is first watched
}

func newFrame(instance Instance, path string) frame {
	return frame{Instance: instance, path: path, row: &instance.table.rows[0]}
}

func (f *frame) ended() bool { return f.row.final }

// Start returns a run that stands at the machine's initial state. No action has run yet.
func Start(root Instance) *Run {
	if root.table == nil {
		return &Run{broken: errors.New("the instance is empty: make one with Machine.With")}
	}
	return &Run{stack: []frame{newFrame(root, root.table.declaration.Name)}}
}

// Guard sets a check that is made after each action. An error from it ends the run, and that action's event is
// not fired. It is for actions that were denied what they needed, and whose event therefore means nothing.
func (r *Run) Guard(check func() error) { r.guard = check }

// Done reports whether the run has reached a final state, or was ended by a [Fault] or its guard.
func (r *Run) Done() bool { return r.broken != nil || r.stack[0].ended() }

// Transitions counts the transitions made so far, at every depth.
func (r *Run) Transitions() int { return r.count }

// Step makes one transition, in the innermost machine. On a run that is done it does nothing, and returns the error
// that ended it, if any. After an error from ctx or from an observer, the run can go on.
func (r *Run) Step(ctx context.Context) error { return r.drive(ctx, true) }

// Run steps until the run is done or a step returns an error.
func (r *Run) Run(ctx context.Context) error { return r.drive(ctx, false) }

func (r *Run) drive(ctx context.Context, once bool) (err error) {
	if !r.busy.CompareAndSwap(false, true) {
		return ErrBusy
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = r.fault(fmt.Sprint("panic: ", cause, placeOfPanic()))
		}
		r.busy.Store(false)
	}()
	for !r.Done() {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := r.transition(); err != nil || once {
			return err
		}
	}
	return r.broken
}

func (r *Run) transition() error {
	var event Event
	top := &r.stack[0]
	if top.row.nests {
		top, event = r.act()
	} else {
		event = top.body.act(top.state) // nothing is nested, so the stack needs no care
	}
	if r.guard != nil {
		r.broken = r.guard()
		if r.broken != nil {
			return r.broken
		}
	}
	from := top.state
	var to int
	var declared bool
	if len(r.observers) == 0 {
		to, declared = top.row.lookUp(event)
	} else {
		to, declared = top.fire(event)
	}
	if !declared {
		return r.fault(fmt.Sprintf("the action returned the undeclared event %q", event))
	}
	top.state = to
	top.row = &top.table.rows[to]
	r.count++
	if len(r.observers) == 0 {
		return nil
	}
	return r.notify(top, from, event)
}

// act runs the next action, entering and leaving nested machines on the way to it.
func (r *Run) act() (*frame, Event) {
	r.dropFinished()
	for {
		top := &r.stack[len(r.stack)-1]
		switch {
		case top.leave != nil:
			leave := top.leave
			top.leave = nil
			return top, leave()
		case !top.row.nests:
			return top, top.body.act(top.state)
		}
		var inner Instance
		inner, top.leave = top.body.call(top.state)
		entered := newFrame(inner, top.path+"/"+inner.table.declaration.Name)
		if !entered.ended() {
			r.stack = append(r.stack, entered)
		}
	}
}

// dropFinished pops the outermost nested machine that has ended or had its allowance, with all inside it.
func (r *Run) dropFinished() {
	for depth := 1; depth < len(r.stack); depth++ {
		if outer := &r.stack[depth-1]; r.stack[depth].ended() || outer.body.enough(outer.state) {
			clear(r.stack[depth:])
			r.stack = r.stack[:depth]
		}
	}
}

func (f *frame) fire(event Event) (to int, declared bool) {
	if f.authority == nil {
		f.authority = f.table.authorityAt(f.state)
	}
	return f.table.fire(f.authority, event)
}

func (r *Run) fault(cause string) error {
	top := &r.stack[len(r.stack)-1]
	r.broken = &Fault{Machine: top.path, State: top.table.name(top.state), Cause: cause}
	return r.broken
}
