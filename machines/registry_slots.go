package machines

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
)

// innerName is the parameter that picks the machine for a slot, and the prefix of that machine's parameters.
const innerName = "inner"

// noInner is the default of a machine whose slot stays empty unless the user fills it.
const noInner = "none"

// innerParameter declares the choice of a nested machine. The other choices are added by offerInners.
func innerParameter(usual, doc string) engine.Parameter { return engine.Choice(innerName, doc, usual) }

func (m *Machine) innerIndex() int {
	return slices.IndexFunc(m.declaration.Parameters, func(p engine.Parameter) bool { return p.Name == innerName && p.Choices != nil })
}

// fitsSlot reports whether the machine can minimise a merit function by itself.
func (m *Machine) fitsSlot() bool {
	return m.innerIndex() < 0 && m.traits.Needs&(System|Tradeoff|Labels|Randomness) == 0
}

func offerAllInners() {
	for _, machine := range registry {
		if i := machine.innerIndex(); i >= 0 {
			machine.declaration.Parameters[i] = offerInners(machine.declaration.Parameters[i])
		}
	}
}

// offerInners makes a choice of each machine that fits a slot, under its aliases too.
func offerInners(declared engine.Parameter) engine.Parameter {
	others := namesOf(func(other *Machine) bool { return other.fitsSlot() && other.Name() != declared.Default })
	offer := engine.Choice(innerName, declared.Doc, declared.Default, others...)
	for _, name := range offer.Choices {
		isTaken := func(alias string) bool { return slices.Contains(offer.Choices, alias) }
		offer = offer.Synonyms(name, slices.DeleteFunc(slices.Clone(usualNames[name]), isTaken)...)
	}
	return offer
}
