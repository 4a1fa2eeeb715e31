package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Validate checks a declaration, for example one read from a trace. [Declare] calls it.
func (d *Declaration) Validate() error {
	for _, check := range []func() error{d.checkName, d.checkStates, d.checkTransitions, d.checkPaths, d.checkParameters, d.checkConditions} {
		if err := check(); err != nil {
			return fmt.Errorf("machine %q: %w", d.Name, err)
		}
	}
	return nil
}

func (d *Declaration) checkName() error {
	if d.Name == "" || strings.Contains(d.Name, "/") {
		return errors.New("it needs a name without a slash, which separates nested machines")
	}
	return nil
}

func (d *Declaration) checkStates() error {
	if len(d.States) == 0 {
		return errors.New("it has no states")
	}
	seen := map[string]bool{}
	for _, state := range d.States {
		if state.Name == "" {
			return errors.New("a state has no name")
		}
		if seen[state.Name] {
			return fmt.Errorf("state %q is declared twice", state.Name)
		}
		seen[state.Name] = true
	}
	if !seen[d.Initial] {
		return fmt.Errorf("the initial state %q is not declared", d.Initial)
	}
	return nil
}

func (d *Declaration) checkTransitions() error {
	states := map[string]StateInfo{}
	for _, state := range d.States {
		states[state.Name] = state
	}
	seen := map[Transition]bool{}
	for _, edge := range d.Transitions {
		from, fromKnown := states[edge.From]
		_, toKnown := states[edge.To]
		exit := Transition{From: edge.From, Event: edge.Event}
		switch {
		case !fromKnown:
			return fmt.Errorf("event %q leaves the unknown state %q", edge.Event, edge.From)
		case !toKnown:
			return fmt.Errorf("event %q of state %q leads to the unknown state %q", edge.Event, edge.From, edge.To)
		case from.Final:
			return fmt.Errorf("the final state %q has a way out", edge.From)
		case edge.Event == "":
			return fmt.Errorf("an event of state %q has no name", edge.From)
		case seen[exit]:
			return fmt.Errorf("state %q declares event %q twice", edge.From, edge.Event)
		}
		seen[exit] = true
	}
	return nil
}

func (d *Declaration) checkPaths() error {
	next := map[string][]string{}
	previous := map[string][]string{}
	for _, edge := range d.Transitions {
		next[edge.From] = append(next[edge.From], edge.To)
		previous[edge.To] = append(previous[edge.To], edge.From)
	}
	var finals []string
	for _, state := range d.States {
		if state.Final {
			finals = append(finals, state.Name)
		}
	}
	reached := reachable([]string{d.Initial}, next)
	ending := reachable(finals, previous)
	for _, state := range d.States {
		if !reached[state.Name] {
			return fmt.Errorf("state %q cannot be reached from %q", state.Name, d.Initial)
		}
	}
	for _, state := range d.States {
		if !ending[state.Name] {
			return fmt.Errorf("no final state can be reached from state %q", state.Name)
		}
	}
	return nil
}

func reachable(queue []string, neighbours map[string][]string) map[string]bool {
	seen := map[string]bool{}
	for i := 0; i < len(queue); i++ {
		if !seen[queue[i]] {
			seen[queue[i]] = true
			queue = append(queue, neighbours[queue[i]]...)
		}
	}
	return seen
}

func (d *Declaration) checkParameters() error {
	seen := map[string]bool{}
	for _, parameter := range d.Parameters {
		for _, name := range parameter.names() {
			if name == "" || seen[fold(name)] {
				return fmt.Errorf("the parameter name %q is empty or used twice", name)
			}
			seen[fold(name)] = true
		}
		if _, err := parameter.parse(parameter.Default); err != nil {
			return fmt.Errorf("its default is wrong: %w", err)
		}
	}
	return nil
}

func (d *Declaration) checkConditions() error {
	for _, edge := range d.Transitions {
		only := d.only[edge]
		for choice := range strings.FieldsSeq(only.choices) {
			offers := func(p Parameter) bool { return p.Name == only.parameter && slices.Contains(p.Choices, choice) }
			if !slices.ContainsFunc(d.Parameters, offers) {
				return fmt.Errorf("event %q of state %q needs %s=%s, which no parameter offers", edge.Event, edge.From, only.parameter, choice)
			}
		}
	}
	return nil
}
