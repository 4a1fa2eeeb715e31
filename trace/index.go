package trace

import (
	"errors"

	"github.com/fsmrun/fsmrun/engine"
)

// markSpacing is the most bytes that are read again to find a step, and sets the size of the index.
const markSpacing = 64 << 10

// index is what the one pass over a trace keeps.
type index struct {
	walker *walker
	marks  []Step // step 0, then one every markSpacing
	last   Step
	usage  map[string]usage // by the machine's name
	result engine.Vars
	ended  bool
	err    error
}

// usage is what one machine has done in the whole trace.
type usage struct {
	edges     map[engine.Transition]int
	variables map[string]bool
}

func newIndex(start Step) index {
	return index{
		walker: start.log.walkFrom(start, start.after.offset),
		marks:  []Step{start}, last: start.clone(),
		usage: map[string]usage{},
	}
}

func (x *index) grow(size int64) error {
	w := x.walker
	w.lines.end = max(w.lines.end, size)
	for kind := kindRun; kind != "" && x.err == nil; {
		kind, x.err = w.advance()
		if kind != "" {
			if err := x.add(kind); err != nil {
				x.err = w.lines.fault(w.line.place, err)
			}
		}
	}
	return x.err
}

func (x *index) add(kind string) (err error) {
	switch {
	case x.ended:
		return errors.New("the trace goes on after its result")
	case kind == kindTransition:
		x.addStep(&x.walker.step)
	case kind == kindResult:
		x.result, err = decodeVars(x.walker.text, allBut("kind"))
		x.ended = true
	}
	return err
}

func (x *index) addStep(step *Step) {
	stack := append(x.last.Stack[:0], step.Stack...)
	x.last = *step
	x.last.Stack = stack
	marked := step.after.offset-x.marks[len(x.marks)-1].after.offset >= markSpacing
	if marked {
		x.marks = append(x.marks, step.clone())
	}
	name := lastName(step.Machine)
	used, known := x.usage[name]
	if !known {
		used = usage{map[engine.Transition]int{}, map[string]bool{}}
		x.usage[name] = used
	}
	used.edges[step.Transition]++
	if marked || used.edges[step.Transition] == 1 {
		_ = eachMember(x.walker.vars, func(name, _ []byte) { used.variables[string(name)] = true }) // checked, or absent
	}
}
