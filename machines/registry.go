package machines

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
)

const defaultMachine = "auto"

// listed is the order in which users meet the machines: the default, then one publication after another.
var listed = []string{
	defaultMachine, "model", "bundle", "cmaes", "mads", "lbfgs",
	"cs", "hj", "aa", "nm", "sc", "penbar", "filter",
	"gps", "moncas",
	"alcateia", "lj", "pso", "sa", "roots",
	"multiplier", "newton", "quasi-newton",
	"projected-gradient", "reduced-gradient", "newton-barrier", "newton-penalty",
}

// registry is filled by the file of each machine while the package is initialised, and never changes afterwards.
var registry []*Machine

func register[S states.Search](chart *engine.Machine[S], newSearch func(*states.Task, engine.Settings) S, traits Traits) *Machine {
	machine := Define(chart, newSearch, traits)
	registry = append(registry, machine)
	return machine
}

// init runs after every register call, which is the first moment at which the choices for a slot are known.
func init() {
	rank := func(m *Machine) uint { return uint(slices.Index(listed, m.Name())) } // an unlisted one comes last
	slices.SortStableFunc(registry, func(a, b *Machine) int { return cmp.Compare(rank(a), rank(b)) })
	for _, machine := range registry {
		machine.offerInners()
	}
}

// All returns the built-in machines, the default first.
func All() []*Machine { return slices.Clone(registry) }

// Lookup returns the built-in machine of that name, in any letter case.
func Lookup(name string) (*Machine, error) {
	wanted := strings.ReplaceAll(strings.TrimSpace(name), "_", "-")
	for _, machine := range registry {
		if strings.EqualFold(machine.Name(), wanted) {
			return machine, nil
		}
	}
	return nil, fmt.Errorf("there is no machine %q; there are %s", name, strings.Join(namesOf(func(*Machine) bool { return true }), ", "))
}

func namesOf(chosen func(*Machine) bool) (names []string) {
	for _, machine := range registry {
		if chosen(machine) {
			names = append(names, machine.Name())
		}
	}
	return names
}
