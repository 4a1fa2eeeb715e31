package engine

import (
	"fmt"
	"slices"
)

// Spec is a machine as its author writes it. The first state is the initial one.
//
// If D has a method Vars() [Vars], watchers see what it returns. It is called only when someone watches.
type Spec[D any] struct {
	Name       string
	Doc        string // one line
	Source     string // the publication, if any
	Parameters []Parameter
	States     []StateOf[D]
}

// Machine is a checked declaration with its actions. It holds no state of a run, so runs may share it.
type Machine[D any] struct {
	declaration *Declaration
	states      []StateOf[D]
	table       *table
}

// Declare checks a machine. It refuses unknown or repeated states, events and parameters, states that cannot be
// reached, and states from which no final state can be reached.
func Declare[D any](spec Spec[D]) (*Machine[D], error) {
	declaration := &Declaration{
		Name: spec.Name, Doc: spec.Doc, Source: spec.Source,
		Transitions: []Transition{},
		Parameters:  append([]Parameter{}, spec.Parameters...),
		nested:      map[string]*Declaration{},
		only:        map[Transition]condition{},
	}
	for _, state := range spec.States {
		if !state.info.Final && state.act == nil && state.call == nil {
			return nil, fmt.Errorf("machine %q: state %q has no action", spec.Name, state.info.Name)
		}
		if state.until != nil && state.call == nil {
			return nil, fmt.Errorf("machine %q: state %q has Until but runs no machine", spec.Name, state.info.Name)
		}
		declaration.States = append(declaration.States, state.info)
		if state.inner != nil {
			declaration.nested[state.info.Name] = state.inner
		}
		for _, edge := range state.edges {
			transition := Transition{state.info.Name, edge.event, edge.to}
			declaration.Transitions = append(declaration.Transitions, transition)
			if edge.only != (condition{}) {
				declaration.only[transition] = edge.only
			}
		}
	}
	if len(spec.States) > 0 {
		declaration.Initial = spec.States[0].info.Name
	}
	if err := declaration.Validate(); err != nil {
		return nil, err
	}
	declaration.defaults = declaration.parseDefaults()
	table, err := newTable(declaration)
	if err != nil {
		return nil, err
	}
	return &Machine[D]{declaration, slices.Clone(spec.States), table}, nil
}

// MustDeclare is [Declare] for package-level variables. It panics on a faulty declaration.
func MustDeclare[D any](spec Spec[D]) *Machine[D] {
	machine, err := Declare(spec)
	if err != nil {
		panic(err)
	}
	return machine
}

// Declaration returns the machine as data.
func (m *Machine[D]) Declaration() *Declaration { return m.declaration }

// With pairs the machine with the data that its actions will work on.
func (m *Machine[D]) With(data D) Instance {
	return Instance{m.table, &bound[D]{m.states, data}}
}

// Instance is a machine with its data, ready for [Start] or a [Slot].
type Instance struct {
	table *table
	body  body
}

// body hides the type of a machine's data from the run.
type body interface {
	act(state int) Event
	call(state int) (inner Instance, leave func() Event)
	enough(state int) bool
	vars() Vars
}

type bound[D any] struct {
	states []StateOf[D]
	data   D
}

func (b *bound[D]) act(state int) Event { return b.states[state].act(b.data) }

func (b *bound[D]) call(state int) (Instance, func() Event) { return b.states[state].call(b.data) }

func (b *bound[D]) enough(state int) bool {
	until := b.states[state].until
	return until != nil && until(b.data)
}

func (b *bound[D]) vars() Vars {
	if shown, ok := any(b.data).(interface{ Vars() Vars }); ok {
		return shown.Vars()
	}
	return nil
}
