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
	uses   map[string]map[engine.Transition]int // by the machine's name
	result engine.Vars
	ended  bool
	err    error
}

func newIndex(start Step) index {
	return index{
		walker: start.log.walkFrom(start, start.after.offset),
		marks:  []Step{start}, last: start.clone(),
		uses: map[string]map[engine.Transition]int{},
	}
}

func (x *index) grow(size int64) error {
	w := x.walker
	w.lines.end = max(w.lines.end, size)
	for kind := kindRun; kind != "" && x.err == nil; {
		if kind, x.err = w.advance(); kind != "" {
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
	if step.after.offset-x.marks[len(x.marks)-1].after.offset >= markSpacing {
		x.marks = append(x.marks, step.clone())
	}
	name := lastName(step.Machine)
	if x.uses[name] == nil {
		x.uses[name] = map[engine.Transition]int{}
	}
	x.uses[name][step.Transition]++
}
