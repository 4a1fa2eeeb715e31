package engine

import (
	"fmt"
	"slices"
	"strings"
)

// Settings holds a value for each parameter of a machine. Its getters take a parameter's plain name, and panic on
// one that the machine does not declare, which is a slip of its author.
type Settings struct {
	declaration *Declaration
	values      Vars
}

// Defaults returns the settings of a run that changes nothing.
func (d *Declaration) Defaults() Settings {
	if len(d.defaults) == len(d.Parameters) {
		return Settings{d, d.defaults}
	}
	return Settings{d, d.parseDefaults()}
}

func (d *Declaration) parseDefaults() Vars {
	values := make(Vars, len(d.Parameters))
	for i, parameter := range d.Parameters {
		values[i], _ = parameter.parse(parameter.Default) // Validate has checked the defaults
	}
	return values
}

// With returns a copy with one parameter changed. Names, aliases and words match in any letter case.
func (s Settings) With(name, value string) (Settings, error) {
	var known []string
	for i, parameter := range s.declaration.Parameters {
		known = append(known, parameter.Name)
		if !slices.ContainsFunc(parameter.names(), func(other string) bool { return fold(other) == fold(name) }) {
			continue
		}
		parsed, err := parameter.parse(value)
		if err != nil {
			return s, fmt.Errorf("%s: %w", s.declaration.Name, err)
		}
		s.values = slices.Clone(s.values)
		s.values[i] = parsed
		return s, nil
	}
	if known == nil {
		return s, fmt.Errorf("%s has no parameter %q, nor any other", s.declaration.Name, name)
	}
	return s, fmt.Errorf("%s has no parameter %q; it has %s", s.declaration.Name, name, strings.Join(known, ", "))
}

// Real returns the value of a parameter made with [Real].
func (s Settings) Real(name string) float64 { return s.get(name).Number }

// Whole returns the value of a parameter made with [Whole].
func (s Settings) Whole(name string) int { return int(s.get(name).Number) }

// Choice returns the value of a parameter made with [Choice], in its declared spelling.
func (s Settings) Choice(name string) string { return s.get(name).Text }

// IsAutomatic reports whether the value is left to the machine.
func (s Settings) IsAutomatic(name string) bool { return s.get(name).Text == automatic }

// Vars returns every value under its parameter's plain name.
func (s Settings) Vars() Vars { return slices.Clone(s.values) }

func (s Settings) get(name string) Var {
	value := s.values.Get(name)
	if value.Kind == KindNull {
		panic(fmt.Sprintf("parameter %q is not declared", name))
	}
	return value
}
