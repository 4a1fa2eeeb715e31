package bench

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/typed"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// Entrant is a machine with its settings.
type Entrant struct {
	Label   string
	options []machines.Option
	// keepsDerivatives is false for auto, which is compared with solvers that have none.
	keepsDerivatives bool
}

// Enter reads machines written as NAME or NAME:PARAMETER=VALUE,... Each of the shared settings, PARAMETER=VALUE,
// goes to all the machines that have such a parameter.
func Enter(written, shared []string) ([]Entrant, error) {
	var entrants []Entrant
	taken := map[string]bool{}
	for _, text := range written {
		name, own, _ := strings.Cut(text, ":")
		machine, err := machines.Lookup(name)
		if err != nil {
			return nil, err
		}
		var settings []string
		for _, setting := range shared {
			if len(written) == 1 || hasParameter(machine, setting) {
				settings = append(settings, setting)
				taken[setting] = true
			}
		}
		entrant, err := newEntrant(machine, settings, strings.FieldsFunc(own, func(r rune) bool { return r == ',' }))
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(entrants, func(e Entrant) bool { return e.Label == entrant.Label }) {
			entrants = append(entrants, entrant)
		}
	}
	if i := slices.IndexFunc(shared, func(setting string) bool { return !taken[setting] }); i >= 0 {
		return nil, fmt.Errorf("none of the machines has the parameter that %q sets", shared[i])
	}
	return entrants, nil
}

func hasParameter(machine *machines.Machine, setting string) bool {
	name, _, _ := strings.Cut(setting, "=")
	name, _, _ = strings.Cut(name, ".")
	return typed.Parameter(machine, name) != nil
}

func newEntrant(machine *machines.Machine, shared, own []string) (Entrant, error) {
	e := Entrant{Label: machine.Name(), options: []machines.Option{machines.UseMachine(machine)}}
	e.keepsDerivatives = machine.Name() != "auto"
	if len(own) > 0 {
		e.Label += ":" + strings.Join(own, ",")
	}
	for _, setting := range slices.Concat(shared, own) {
		name, value, found := strings.Cut(setting, "=")
		if !found {
			return e, fmt.Errorf("the setting %q must have the form NAME=VALUE", setting)
		}
		e.options = append(e.options, machines.Set(name, value))
	}
	return e, e.checkSettings()
}

// checkSettings starts the machine on a problem with a box, on one without, and on one with several objectives. Every
// machine takes one of them, so after this an error from machines.Start can only mean that it refuses a problem.
func (e Entrant) checkSettings() error {
	system := problem.Problem{Start: []float64{0}, Equations: []problem.Func{func(x []float64) (float64, error) { return x[0], nil }}}
	if _, err := machines.Start(&system, e.options...); err == nil {
		return nil
	}
	system.Lower = []float64{-1}
	system.Upper = []float64{1}
	_, err := machines.Start(&system, e.options...)
	tradeoff := problem.Problem{Start: []float64{0}, Objectives: slices.Repeat([]problem.Goal{{Func: system.Equations[0]}}, 2)}
	if _, refusal := machines.Start(&tradeoff, e.options...); refusal == nil {
		return nil
	}
	return err
}
