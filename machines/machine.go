package machines

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
)

// Machine is an optimiser: a declared state machine, and what it needs of a problem.
type Machine struct {
	declaration *engine.Declaration
	traits      Traits
	newSearch   func(*states.Task, engine.Settings) (engine.Instance, states.Search)
}

// Traits say which problems a machine takes. It is refused any other, so that no constraint is ever dropped.
type Traits struct {
	GoodFor string // a few words that help a user to choose
	Handles Feature
	Needs   Need
	// MaxVariables and MaxConstraints are the largest sizes that it takes. 0 means no limit.
	// For a machine that needs a system, MaxConstraints limits the equations too.
	MaxVariables, MaxConstraints int
	// Budget gives the number of evaluations, for n variables, when the user sets none. Nil means no limit.
	Budget func(n int) int
	// UsesArchive says that it reads [states.Task.Known], and goes on from the best point of earlier runs, whose
	// evaluations are then free. auto and its parts always do. Any other machine keeps its own path.
	UsesArchive bool
	// Check refuses settings that are each in range but do not go together. It may be nil.
	Check func(engine.Settings) error
}

// Define makes an optimiser of a declared machine. newSearch makes its data for one run, and evaluates nothing.
//
// A parameter made by [engine.Choice] and named "inner" offers built-in machines by name. The chosen one is the
// task's Inner, for an [engine.Slot] to start, and "inner.NAME" sets its parameters.
func Define[S states.Search](chart *engine.Machine[S], newSearch func(*states.Task, engine.Settings) S, traits Traits) *Machine {
	return &Machine{chart.Declaration(), traits, func(task *states.Task, settings engine.Settings) (engine.Instance, states.Search) {
		search := newSearch(task, settings)
		return chart.With(search), search
	}}
}

// Name returns the name by which the machine is chosen.
func (m *Machine) Name() string { return m.declaration.Name }

// Declaration returns the machine's states, transitions and parameters.
func (m *Machine) Declaration() *engine.Declaration { return m.declaration }

// Traits returns which problems the machine takes.
func (m *Machine) Traits() Traits { return m.traits }
