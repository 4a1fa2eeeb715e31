package engine

import (
	"errors"
	"fmt"
)

// Record is one transition that a run has made.
type Record struct {
	Seq     int    // from 1
	Machine string // a path, such as penbar/nm
	Transition

	body body
}

// Vars computes the variables of the machine that made the transition. Call it before the observer returns, and
// [Vars.Clone] what you keep: lists may share memory with the machine.
func (r Record) Vars() Vars {
	if r.body == nil {
		return nil
	}
	return r.body.vars()
}

// Observer is told of each transition. An error or a panic pauses the run, and is returned by [Run.Step] or [Run.Run].
type Observer func(Record) error

func (o Observer) tell(record Record) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("machine %s, watching transition %d: panic: %v", record.Machine, record.Seq, cause)
		}
	}()
	return o(record)
}

// Watch adds an observer. From then on, every event is fired through looplab/fsm.
func (r *Run) Watch(observer Observer) { r.observers = append(r.observers, observer) }

// notify tells every observer, also after one has asked to stop, so that none has a gap if the run goes on.
func (r *Run) notify(top *frame, from int, event Event) error {
	record := Record{r.count, top.path, Transition{top.table.name(from), event, top.table.name(top.state)}, top.body}
	var stop error
	for _, observer := range r.observers {
		if err := observer.tell(record); stop == nil {
			stop = err
		} else if err != nil {
			stop = errors.Join(stop, err)
		}
	}
	return stop
}

// Position is where one machine of a run stands.
type Position struct {
	Machine string // a path, such as penbar/nm
	State   string

	body body
}

// Vars computes the machine's variables as they are now.
func (p Position) Vars() Vars { return Record{body: p.body}.Vars() }

// Stack returns the position of each machine that has been entered, the outermost first.
func (r *Run) Stack() []Position {
	positions := make([]Position, len(r.stack))
	for i, f := range r.stack {
		positions[i] = Position{f.path, f.table.name(f.state), f.body}
	}
	return positions
}
