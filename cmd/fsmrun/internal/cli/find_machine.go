package cli

import (
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
)

// findMachine returns the built-in machine of that name. One that only runs inside others, such as a line search,
// has no traits.
func findMachine(name string) (*engine.Declaration, *machines.Traits, error) {
	machine, err := machines.Lookup(name)
	if err == nil {
		return machine.Declaration(), new(machine.Traits()), nil
	}
	for _, outer := range machines.All() {
		if nested := declarationNamed(outer.Declaration().Family(), name); nested != nil {
			return nested, nil, nil
		}
	}
	return nil, nil, err
}

func declarationNamed(among []*engine.Declaration, name string) *engine.Declaration {
	for _, machine := range among {
		if strings.EqualFold(strings.ReplaceAll(machine.Name, "_", "-"), strings.ReplaceAll(name, "_", "-")) {
			return machine
		}
	}
	return nil
}
