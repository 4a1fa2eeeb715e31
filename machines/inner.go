package machines

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
)

// innerName is the parameter that picks the machine for a slot, and the prefix of that machine's parameters.
const innerName = "inner"

// noInner is the default of a machine whose slot stays empty unless the user fills it.
const noInner = "none"

// innerParameter declares the choice of a nested machine. The other choices are added by offerInners.
func innerParameter(usual, doc string) engine.Parameter { return engine.Choice(innerName, doc, usual) }

func (m *Machine) innerIndex() int {
	return slices.IndexFunc(m.declaration.Parameters, func(p engine.Parameter) bool { return p.Name == innerName })
}

// fitsSlot reports whether the machine can minimise a merit function by itself.
func (m *Machine) fitsSlot() bool { return m.innerIndex() < 0 && m.traits.Needs&System == 0 }

func (m *Machine) offerInners() {
	if i := m.innerIndex(); i >= 0 {
		declared := m.declaration.Parameters[i]
		others := namesOf(func(other *Machine) bool { return other.fitsSlot() && other.Name() != declared.Default })
		m.declaration.Parameters[i] = engine.Choice(innerName, declared.Doc, declared.Default, others...)
	}
}

// plan is a machine with its settings, and the same for the machine in its slot.
type plan struct {
	machine  *Machine
	settings engine.Settings
	inner    *plan
}

type assignment struct{ name, value string }

func newPlan(machine *Machine, assignments []assignment) (p *plan, err error) {
	p = &plan{machine: machine, settings: machine.declaration.Defaults()}
	var forInner []assignment
	for _, a := range assignments {
		prefix, rest, nested := strings.Cut(a.name, ".")
		if nested && strings.EqualFold(strings.TrimSpace(prefix), innerName) && machine.innerIndex() >= 0 {
			forInner = append(forInner, assignment{rest, a.value})
		} else if p.settings, err = p.settings.With(a.name, a.value); err != nil {
			return nil, err
		}
	}
	if check := machine.traits.Check; check != nil {
		if err := check(p.settings); err != nil {
			return nil, fmt.Errorf("%s: %w", machine.Name(), err)
		}
	}
	if machine.innerIndex() < 0 {
		return p, nil
	}
	if p.settings.Choice(innerName) == noInner {
		if len(forInner) > 0 {
			return nil, fmt.Errorf("%s has no inner machine to set %s of; choose one with inner=NAME", machine.Name(), forInner[0].name)
		}
		return p, nil
	}
	inner, err := Lookup(p.settings.Choice(innerName))
	if err != nil {
		return nil, err
	}
	p.inner, err = newPlan(inner, forInner)
	return p, err
}

func (p *plan) family() []*engine.Declaration {
	if p.inner == nil {
		return p.machine.declaration.Family()
	}
	return p.machine.declaration.Filled(p.inner.machine.declaration).Family()
}

// parameters returns every setting under the name that sets it.
func (p *plan) parameters() engine.Vars {
	values := p.settings.Vars()
	if p.inner != nil {
		for _, value := range p.inner.parameters() {
			value.Name = innerName + "." + value.Name
			values = append(values, value)
		}
	}
	return values
}
