package trace

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
)

// walker reads a trace forwards from a step, checks each line, and works out how the run stands.
type walker struct {
	log   *Log
	lines lineReader
	step  Step // the last transition, but with the best point of the lines after it too

	text []byte // the last line,
	line span
	record
	key []byte
}

func (l *Log) walkFrom(step Step, end int64) *walker {
	return &walker{log: l, lines: lineReader{source: &l.source, at: step.after, end: end}, step: step.clone()}
}

// advance reads a line, and returns its kind, or "" at the end. Kinds that a later release may add are passed over.
func (w *walker) advance() (kind string, err error) {
	for kind == "" {
		if w.text, w.line, err = w.lines.next(); err != nil || len(w.text) == 0 {
			return "", err
		}
		if kind, err = w.take(); errors.Is(err, errUnfinished) && w.backOffLastLine() {
			return "", nil
		}
		if err != nil {
			return "", w.lines.fault(w.line.place, err)
		}
	}
	return kind, nil
}

// backOffLastLine reports whether only blanks follow the line, and if so goes back to it: it may yet be finished.
func (w *walker) backOffLastLine() bool {
	text, _, err := w.lines.next()
	w.lines.seek(w.line.place)
	return len(text) == 0 && err == nil
}

func (w *walker) take() (kind string, err error) {
	if err := w.split(w.text); err != nil {
		return "", err
	}
	switch string(w.kind) {
	case kindTransition:
		return kindTransition, w.takeTransition()
	case kindEvaluation:
		return kindEvaluation, w.takeEvaluation()
	case kindResult:
		return kindResult, nil
	case kindRun:
		return "", errors.New("a second run begins here, and a trace holds one: split the file at this line")
	case "":
		return "", errors.New(`the line has no "kind"`)
	}
	return "", nil
}

func (w *walker) takeEvaluation() error {
	f, violation, err := w.score()
	if err != nil {
		return err
	}
	if len(w.x) == 0 || w.x[0] != '[' {
		return errors.New(`an evaluation needs the list "x"`)
	}
	w.step.logged++
	if w.log.header.beats(f, violation, w.step) {
		w.step.F = f
		w.step.Violation = violation
		w.step.best = w.line
	}
	return nil
}

func (w *walker) takeTransition() error {
	s := &w.step
	seq, err := decodeCount("seq", w.seq)
	if err != nil {
		return err
	}
	if seq != s.Seq+1 {
		return fmt.Errorf("this is transition %d where %d should be: lines are missing or out of order", seq, s.Seq+1)
	}
	if s.Evaluations, err = decodeCount("evaluations", w.evaluations); err != nil {
		return err
	}
	if len(w.vars) > 0 && w.vars[0] != '{' && string(w.vars) != "null" {
		return errors.New(`"vars" must be an object`)
	}
	if err := w.enter(); err != nil {
		return err
	}
	top := &s.Stack[len(s.Stack)-1]
	if s.Transition, err = w.edge(lastName(top.Machine)); err != nil {
		return err
	}
	s.Seq = seq
	s.Machine = top.Machine
	s.Previous = *top
	top.State = s.To
	top.line = w.line
	s.Previous.State = s.From
	s.before = s.after
	s.after = w.lines.at
	s.loggedBefore = s.loggedAfter
	s.loggedAfter = s.logged
	return nil
}

// enter makes the stack end at the line's machine. A state that ran a machine always makes a transition before it
// runs another, so a machine that is not on the stack has just been entered.
func (w *walker) enter() error {
	stack := w.step.Stack
	for len(stack) > 0 && !within(w.machine, stack[len(stack)-1].Machine) {
		stack = stack[:len(stack)-1]
	}
	if len(stack) == 0 {
		return fmt.Errorf("machine %q is not part of this run of %q", w.machine, w.step.Stack[0].Machine)
	}
	if known := len(stack[len(stack)-1].Machine); known < len(w.machine) {
		path := string(w.machine)
		for name := range strings.SplitSeq(path[known+1:], "/") {
			if len(stack) == deepestNesting {
				return fmt.Errorf("machines are nested more than %d deep", deepestNesting)
			}
			known += 1 + len(name)
			stack = append(stack, w.log.startOf(path[:known]))
		}
	}
	w.step.Stack = stack
	return nil
}

// deepestNesting bounds the memory that one step takes.
const deepestNesting = 256

func within(path []byte, outer string) bool {
	return len(path) >= len(outer) && string(path[:len(outer)]) == outer && (len(path) == len(outer) || path[len(outer)] == '/')
}

func lastName(path string) string { return path[strings.LastIndexByte(path, '/')+1:] }

func (w *walker) edge(machine string) (engine.Transition, error) {
	w.key = edgeKey(w.key, machine, w.from, w.event)
	if edge, declared := w.log.header.edges[string(w.key)]; declared && edge.To == string(w.to) {
		return edge, nil
	}
	edge := engine.Transition{From: string(w.from), Event: engine.Event(w.event), To: string(w.to)}
	// A slot may run a machine that no declaration names, and its edges must be taken on trust.
	if w.log.Machine(machine) != nil || slices.Contains([]string{edge.From, string(edge.Event), edge.To}, "") {
		return edge, fmt.Errorf("machine %q has no edge from %q by %q to %q", machine, edge.From, edge.Event, edge.To)
	}
	return edge, nil
}
