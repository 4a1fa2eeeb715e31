package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/looplab/fsm"
)

// table holds a machine's transitions twice: as looplab events, which watched runs fire, and as an array read out
// of that FSM, which unwatched runs index because an event costs some hundreds of nanoseconds.
type table struct {
	declaration *Declaration
	events      fsm.Events
	index       map[string]int
	rows        []row
}

type row struct {
	exits        []exit
	final, nests bool
}

type exit struct {
	event Event
	to    int
}

func newTable(d *Declaration) (*table, error) {
	t := &table{declaration: d, index: map[string]int{}}
	for i, state := range d.States {
		t.index[state.Name] = i
		t.rows = append(t.rows, row{final: state.Final, nests: state.Runs != ""})
	}
	for _, edge := range d.Transitions {
		t.events = append(t.events, fsm.EventDesc{Name: string(edge.Event), Src: []string{edge.From}, Dst: edge.To})
	}
	authority := t.authorityAt(0)
	for _, edge := range d.Transitions {
		authority.SetState(edge.From)
		to, ok := t.fire(authority, edge.Event)
		if !ok {
			return nil, fmt.Errorf("machine %q: looplab/fsm refused event %q in state %q", d.Name, edge.Event, edge.From)
		}
		from := &t.rows[t.index[edge.From]]
		from.exits = append(from.exits, exit{edge.Event, to})
	}
	return t, nil
}

func (t *table) name(state int) string { return t.declaration.States[state].Name }

func (t *table) authorityAt(state int) *fsm.FSM { return fsm.NewFSM(t.name(state), t.events, nil) }

// fire sends an event through looplab and returns the state that it is then in.
func (t *table) fire(authority *fsm.FSM, event Event) (to int, ok bool) {
	// A cancelled context would wedge the FSM for good, so it never sees the caller's.
	if err := authority.Event(context.Background(), string(event)); err != nil {
		// looplab reports a self-transition as an error with no cause.
		if stayed, is := errors.AsType[fsm.NoTransitionError](err); !is || stayed.Err != nil {
			return 0, false
		}
	}
	return t.index[authority.Current()], true
}

func (r *row) lookUp(event Event) (to int, ok bool) {
	for _, exit := range r.exits {
		if exit.event == event {
			return exit.to, true
		}
	}
	return 0, false
}
