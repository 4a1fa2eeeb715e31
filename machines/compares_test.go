package machines_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
)

// Each state must declare the numbers that it really compares: which of a pair is lower must settle its event.
func TestTheThesisMachinesShowTheNumbersThatDecide(t *testing.T) {
	// These also ask something that is no comparison of two numbers.
	partial := []string{"cramped", "stalled", "just_outside", "accepted", "phase", "settled", "penbar converged", "filter converged"}
	for name, problems := range map[string][]string{
		"cs": {"B1"}, "hj": {"B1"}, "aa": {"B1"}, "nm": {"B1", "S208"}, "sc": {"B1", "S208"}, "penbar": {"S227"}, "filter": {"C801"},
	} {
		machine, _ := machines.Lookup(name)
		compares := map[string]string{}
		for _, state := range machine.Declaration().States {
			compares[state.Name] = state.Compares
			if state.Decision && state.Compares == "" {
				t.Errorf("%s: %s shows no numbers", name, state.Name)
			}
		}
		parameters := machine.Declaration().Defaults().Vars()
		events := map[string]engine.Event{}
		watch := machines.OnTransition(func(r engine.Record) error {
			if r.Machine != name || compares[r.From] == "" || slices.Contains(partial, r.From) || slices.Contains(partial, name+" "+r.From) {
				return nil
			}
			orders := r.From + ": " + ordersOf(t, compares[r.From], append(r.Vars(), parameters...))
			if earlier, seen := events[orders]; seen && earlier != r.Event {
				t.Errorf("%s: %s gave both %s and %s", name, orders, earlier, r.Event)
			}
			events[orders] = r.Event
			return nil
		})
		for _, problem := range problems {
			solve(t, name, thesisProblem(t, problem), watch)
		}
	}
}

// ordersOf has one sign for each pair of "a with b; c with 0".
func ordersOf(t *testing.T, compares string, vars engine.Vars) (orders string) {
	valueOf := func(name string) float64 {
		if name != "0" && vars.Get(name).Kind != engine.KindNumber {
			t.Errorf("%s of %q has no value", name, compares)
		}
		return vars.Get(name).Number
	}
	for pair := range strings.SplitSeq(compares, "; ") {
		left, right, _ := strings.Cut(pair, " with ")
		switch a, b := valueOf(left), valueOf(right); {
		case a < b:
			orders += "<"
		case a == b:
			orders += "="
		default:
			orders += ">"
		}
	}
	return orders
}
