package engine

import (
	"maps"
	"slices"
	"strings"
)

// Declaration is a machine as inert data: what a diagram draws and a trace records. Treat it as read-only.
type Declaration struct {
	Name        string       `json:"name"`
	Doc         string       `json:"doc"`
	Source      string       `json:"source"`
	Initial     string       `json:"initial"`
	States      []StateInfo  `json:"states"`
	Transitions []Transition `json:"transitions"`
	Parameters  []Parameter  `json:"parameters"`

	nested   map[string]*Declaration  // by the name of the state that runs it
	only     map[Transition]condition // for edges that only some settings use
	defaults Vars                     // parsed once, since a short run would notice
}

// StateInfo describes one state.
type StateInfo struct {
	Name     string `json:"name"`
	Doc      string `json:"doc"`
	Final    bool   `json:"final"`
	Decision bool   `json:"decision,omitempty"`
	// Runs names the machine that this state runs, if any. Slot says that another may be chosen in its place.
	Runs string `json:"runs,omitempty"`
	Slot bool   `json:"slot,omitempty"`
	// Compares names the numbers that decide the state's event. See [StateOf.Compares].
	Compares string `json:"compares,omitempty"`
}

// Transition is one edge of a machine.
type Transition struct {
	From  string `json:"from"`
	Event Event  `json:"event"`
	To    string `json:"to"`
}

// Family returns this declaration, then each one that it nests at any depth, once by name.
func (d *Declaration) Family() []*Declaration {
	family := []*Declaration{d}
	for i := 0; i < len(family); i++ {
		for _, state := range family[i].States {
			inner := family[i].nested[state.Name]
			if inner != nil && !slices.ContainsFunc(family, func(known *Declaration) bool { return known.Name == inner.Name }) {
				family = append(family, inner)
			}
		}
	}
	return family
}

// Filled returns a copy in which every [Slot] state runs inner.
func (d *Declaration) Filled(inner *Declaration) *Declaration {
	filled := *d
	filled.States = slices.Clone(d.States)
	filled.nested = map[string]*Declaration{}
	maps.Copy(filled.nested, d.nested)
	for i, state := range filled.States {
		if state.Slot {
			filled.States[i].Runs = inner.Name
			filled.nested[state.Name] = inner
		}
	}
	return &filled
}

// Under returns a copy without the edges that these settings never take (see [Edge.When]), and without the states
// that only those edges lead to. It is for drawing.
func (d *Declaration) Under(settings Settings) *Declaration {
	under := *d
	under.Transitions = slices.DeleteFunc(slices.Clone(d.Transitions), func(edge Transition) bool {
		only, isConditional := d.only[edge]
		return isConditional && !slices.Contains(strings.Fields(only.choices), settings.Choice(only.parameter))
	})
	next := map[string][]string{}
	for _, edge := range under.Transitions {
		next[edge.From] = append(next[edge.From], edge.To)
	}
	reached := reachable([]string{d.Initial}, next)
	under.States = slices.DeleteFunc(slices.Clone(d.States), func(state StateInfo) bool { return !reached[state.Name] })
	under.Transitions = slices.DeleteFunc(under.Transitions, func(edge Transition) bool { return !reached[edge.From] })
	return &under
}
