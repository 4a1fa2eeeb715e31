package stepping

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/trace"
)

const maxBreakpoints = 1000

// Breakpoint stops a move on each step that arrives in its state and meets its condition. It may lack either.
// Or it watches a variable, and stops [Session.Continue] on each step that changes it.
type Breakpoint struct {
	ID        int    // from 1, never used twice
	Machine   string // a name or the end of a path, such as nm or penbar/nm; empty for any
	State     string // in its declared spelling
	Condition string
	Watched   *Reference
	// Unseen lists the names in it that no machine has shown yet, but one still to be entered may.
	Unseen []string

	condition *condition
}

// Place returns the state, after its machine if one was given.
func (b Breakpoint) Place() string { return strings.TrimPrefix(b.Machine+"/"+b.State, "/") }

// String returns the breakpoint as it would be typed after "break" or "watch".
func (b Breakpoint) String() string {
	if b.Watched != nil {
		return b.Watched.String()
	}
	if b.Condition == "" {
		return b.Place()
	}
	return strings.TrimSpace(b.Place() + " if " + b.Condition)
}

// Break adds a breakpoint, or returns the same one if it is there already. place is a state, such as reflect,
// nm/reflect or penbar/nm/reflect, in any letter case. The condition is a formula over f and violation (of the best
// point so far), evaluations, seq and the machines' variables. Either may be empty.
func (s *Session) Break(place, formula string) (b Breakpoint, err error) {
	b.Condition = strings.TrimSpace(formula)
	if place == "" && b.Condition == "" {
		return b, errors.New("a breakpoint needs a state, a condition or both")
	}
	if place != "" {
		if b.Machine, b.State, err = findState(s.log, place); err != nil {
			return b, err
		}
	}
	if b.Condition != "" {
		if b.condition, b.Unseen, err = s.compile(b.Condition); err != nil {
			return b, err
		}
	}
	return s.add(b)
}

// Watch adds a breakpoint that watches a variable, or a part of one.
func (s *Session) Watch(variable string) (Breakpoint, error) {
	reference, seen, err := s.Refer(variable)
	if err != nil {
		return Breakpoint{}, err
	}
	b := Breakpoint{Watched: &reference}
	if !seen {
		b.Unseen = []string{reference.name}
	}
	return s.add(b)
}

func (s *Session) add(b Breakpoint) (Breakpoint, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, other := range s.breakpoints {
		if other.String() == b.String() && other.State == b.State {
			return other, nil
		}
	}
	if len(s.breakpoints) == maxBreakpoints {
		return b, fmt.Errorf("there can be at most %d breakpoints", maxBreakpoints)
	}
	s.lastID++
	b.ID = s.lastID
	s.breakpoints = append(slices.Clip(s.breakpoints), b)
	return b, nil
}

// Delete removes a breakpoint, and reports whether there was one with that ID.
func (s *Session) Delete(id int) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	before := len(s.breakpoints)
	s.breakpoints = slices.DeleteFunc(slices.Clone(s.breakpoints), func(b Breakpoint) bool { return b.ID == id })
	return len(s.breakpoints) < before
}

// Breakpoints returns the breakpoints, oldest first. Treat the list as read-only.
func (s *Session) Breakpoints() []Breakpoint {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.breakpoints
}

func (b Breakpoint) stops(log *trace.Log, before, step trace.Step) (bool, error) {
	if b.Watched != nil {
		return b.Watched.changes(before, step)
	}
	if b.State != "" && !b.arrives(log, step) {
		return false, nil
	}
	if b.condition == nil {
		return true, nil
	}
	return b.condition.holds(step)
}

// arrives also counts the first state of a machine that is about to be entered, since no transition leads there.
func (b Breakpoint) arrives(log *trace.Log, step trace.Step) bool {
	path := step.Machine
	state := step.To
	for range len(log.Machines()) + 1 { // the declarations of a damaged trace may run one another
		if state == b.State && (b.Machine == "" || strings.HasSuffix("/"+path, "/"+b.Machine)) {
			return true
		}
		inner := log.Machine(StateOf(log.Machine(path), state).Runs)
		if inner == nil {
			break
		}
		path = path + "/" + inner.Name
		state = inner.Initial
	}
	return false
}

// StateOf returns the named state of a machine. If the machine is nil or lacks it, the state has only that name.
func StateOf(machine *engine.Declaration, name string) engine.StateInfo {
	if machine != nil {
		for _, state := range machine.States {
			if state.Name == name {
				return state
			}
		}
	}
	return engine.StateInfo{Name: name}
}
