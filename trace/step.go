package trace

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
)

// Step is how a run stands after one of its transitions. Step 0 is the start: it has no From and no Event.
type Step struct {
	Seq     int
	Machine string // a path, such as penbar/nm
	engine.Transition
	Evaluations int // made by then
	// F and Violation are those of the best point so far. Until an evaluation has succeeded they are NaN.
	F, Violation float64

	// Stack holds each machine that has been entered, from the outermost to the one that made this transition.
	Stack []Frame
	// Previous is that last machine as it stood before the transition.
	Previous Frame

	log           *Log
	best          span
	before, after place // of the lines from the last transition to this one
	// Counts of evaluation lines: so far, and at those two places.
	logged, loggedBefore, loggedAfter int
}

func (s Step) clone() Step {
	s.Stack = slices.Clone(s.Stack)
	return s
}

// String returns "#SEQ MACHINE FROM --EVENT--> TO".
func (s Step) String() string {
	if s.Seq == 0 {
		return fmt.Sprintf("#0 %s starts in %s", s.Machine, s.To)
	}
	return headline(s.Seq, s.Machine, s.Transition)
}

// Vars reads the variables of the machine that made the transition, as [Frame.Vars] does.
func (s Step) Vars(names ...string) (engine.Vars, error) {
	return s.Stack[len(s.Stack)-1].Vars(names...)
}

// X reads the best point so far. It is nil until an evaluation has succeeded.
func (s Step) X() ([]float64, error) {
	return readLine(s.log, s.best, func(line *record) ([]float64, error) { return line.point() })
}

// Made reads the evaluations that the transition's action made.
func (s Step) Made() iter.Seq2[Evaluation, error] {
	return s.log.evaluations(s.before, s.after.offset, s.loggedBefore, s.Seq)
}

// Frame is where one machine of a run stands.
type Frame struct {
	Machine string // a path, such as penbar/nm
	State   string

	log  *Log
	line span
}

// Vars reads the machine's variables as its last transition left them: those named, or else all.
// Before its first transition it has none.
func (f Frame) Vars(names ...string) (engine.Vars, error) {
	return readLine(f.log, f.line, func(line *record) (engine.Vars, error) {
		return decodeVars(line.vars, func(name []byte) bool { return len(names) == 0 || slices.Contains(names, string(name)) })
	})
}

func readLine[T any](log *Log, at span, decode func(*record) (T, error)) (value T, err error) {
	if at.length == 0 {
		return value, nil
	}
	var line record
	text, err := log.source.text(at)
	if err == nil {
		err = line.split(text)
	}
	if err == nil {
		value, err = decode(&line)
	}
	if err != nil {
		return value, log.source.fault(at.place, err)
	}
	return value, nil
}

// Evaluation is one call of the problem's function.
type Evaluation struct {
	Number int // from 1
	// Seq is the transition whose action made it. That is one past the last if a limit cut the action short.
	Seq       int
	X         []float64
	F         float64 // with the user's sign; NaN if it failed
	Violation float64
	Error     string // why it failed

	// Objectives are all of several, with the user's signs, of which F is the first. Nil with one, or if it failed.
	Objectives []float64
	// Outputs are those of the problem's program, which the header names. Nil without a program, or if it failed.
	Outputs []float64
}

// String describes the evaluation for people.
func (e Evaluation) String() string {
	call := fmt.Sprintf("evaluation %d: f(%s)", e.Number, firstFew(e.X, briefItems, briefNumber))
	value := briefNumber(e.F)
	if e.Objectives != nil {
		value = "(" + firstFew(e.Objectives, briefItems, briefNumber) + ")"
	}
	switch {
	case math.IsNaN(e.F):
		return call + " failed: " + e.Error
	case e.Violation > 0:
		return fmt.Sprintf("%s = %s, violation %s", call, value, briefNumber(e.Violation))
	}
	return call + " = " + value
}

func (r *record) point() ([]float64, error) {
	x, is := decodeList(r.x)
	if !is {
		return nil, errors.New(`"x" must be a list of numbers`)
	}
	return x, nil
}

// evaluations reads those between two offsets, given how many came before and which transition comes next.
func (l *Log) evaluations(from place, end int64, before, seq int) iter.Seq2[Evaluation, error] {
	return func(yield func(Evaluation, error) bool) {
		lines := lineReader{source: &l.source, at: from, end: end}
		e := Evaluation{Number: before, Seq: seq}
		for {
			found, err := e.readNext(&lines)
			if !found && err == nil || !yield(e, err) || err != nil {
				return
			}
		}
	}
}

func (e *Evaluation) readNext(lines *lineReader) (found bool, err error) {
	var line record
	for {
		text, at, err := lines.next()
		if err != nil || len(text) == 0 {
			return false, err
		}
		if err = line.split(text); err == nil && string(line.kind) == kindEvaluation {
			err = e.decode(&line)
			found = true
		}
		switch {
		case err != nil:
			return false, lines.fault(at.place, err)
		case found:
			return true, nil
		case string(line.kind) == kindTransition:
			e.Seq++
		}
	}
}

func (e *Evaluation) decode(line *record) (err error) {
	e.Number++
	e.Error = string(line.failure)
	var isList bool
	e.Objectives, isList = decodeList(line.objectives)
	if line.objectives != nil && !isList {
		return errors.New(`"objectives" must be a list of numbers`)
	}
	e.Outputs, isList = decodeList(line.outputs)
	if line.outputs != nil && !isList {
		return errors.New(`"outputs" must be a list of numbers`)
	}
	if e.X, err = line.point(); err == nil {
		e.F, e.Violation, err = line.score()
	}
	return err
}
