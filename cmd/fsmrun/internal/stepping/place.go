package stepping

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/trace"
)

// findState reads STATE or MACHINE/.../STATE, and returns both parts in their declared spelling.
func findState(log *trace.Log, place string) (path, state string, err error) {
	if state, found := pick(stateNames(log.Machines()), place); found { // a state's own name may hold a slash
		return "", state, nil
	}
	words := strings.Split(place, "/")
	among := log.Machines()
	var names []string
	for _, word := range words[:len(words)-1] {
		machine, err := findMachine(log, names, word)
		if err != nil {
			return "", "", err
		}
		names = append(names, machine.Name)
		among = []*engine.Declaration{machine}
	}
	last := words[len(words)-1]
	if state, found := pick(stateNames(among), last); found {
		return strings.Join(names, "/"), state, nil
	}
	var offers []string
	for _, machine := range among {
		offers = append(offers, machine.Name+" has "+strings.Join(stateNames([]*engine.Declaration{machine}), ", "))
	}
	return "", "", fmt.Errorf("there is no state %q; %s", last, strings.Join(offers, "; "))
}

// findMachine finds the next machine of a path.
func findMachine(log *trace.Log, path []string, word string) (*engine.Declaration, error) {
	var names []string
	for _, machine := range log.Machines() {
		names = append(names, machine.Name)
	}
	name, found := pick(names, word)
	if !found {
		return nil, fmt.Errorf("there is no machine %q in this run; it has %s", word, strings.Join(names, ", "))
	}
	if len(path) > 0 {
		outer := log.Machine(path[len(path)-1])
		if !slices.ContainsFunc(outer.States, func(state engine.StateInfo) bool { return state.Runs == name || state.Slot }) {
			return nil, fmt.Errorf("no state of %s runs %s", outer.Name, name)
		}
	}
	return log.Machine(name), nil
}

func stateNames(machines []*engine.Declaration) (names []string) {
	for _, machine := range machines {
		for _, state := range machine.States {
			names = append(names, state.Name)
		}
	}
	return names
}

// pick finds a word among names: exactly, or else without regard to case or to which of - and _ joins its parts.
func pick(names []string, word string) (name string, found bool) {
	if slices.Contains(names, word) {
		return word, true
	}
	for _, name := range names {
		if strings.EqualFold(strings.ReplaceAll(name, "-", "_"), strings.ReplaceAll(word, "-", "_")) {
			return name, true
		}
	}
	return "", false
}
