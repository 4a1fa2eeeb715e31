package typed

import (
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
)

// Setting mends the value of a parameter, or says why it is ambiguous. The machine checks the rest.
// Its name is blank where a setting is shared by several.
func Setting(machine, name, value string) (string, error) {
	value = decimalPoint(value)
	switch {
	case isCount(machine, name):
		return ungrouped(value)
	case thousandsOrDecimal.MatchString(value):
		return "", errComma
	}
	return value, nil
}

var plainName = strings.NewReplacer("-", "_", " ", "_")

// isCount reports whether the parameter is a whole number in every machine that it may be meant for.
func isCount(machine, name string) (found bool) {
	candidates := machines.All()
	dot := strings.LastIndexByte(name, '.')
	if named, err := machines.Lookup(machine); err == nil && dot < 0 {
		candidates = []*machines.Machine{named}
	}
	for _, candidate := range candidates {
		if parameter := Parameter(candidate, name[dot+1:]); parameter != nil {
			if !strings.HasPrefix(parameter.Range, "a whole number") {
				return false
			}
			found = true
		}
	}
	return found
}

// Parameter returns the machine's parameter of that name or alias, however it is spelt, or nil.
func Parameter(machine *machines.Machine, name string) *engine.Parameter {
	name = plainName.Replace(strings.TrimSpace(name))
	is := func(other string) bool { return strings.EqualFold(name, other) }
	for _, parameter := range machine.Declaration().Parameters {
		if is(parameter.Name) || slices.ContainsFunc(parameter.Aliases, is) {
			return &parameter
		}
	}
	return nil
}
