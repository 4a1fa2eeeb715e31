package machines

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
)

// plan is a machine with its settings, and the same for the machine in its slot.
type plan struct {
	machine  *Machine
	settings engine.Settings
	inner    *plan
}

type assignment struct{ name, value string }

func newPlan(machine *Machine, assignments []assignment) (p *plan, err error) {
	machine, assignments = machine.variant(assignments)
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

// variant returns the machine that the assignments call for, and those that are left for it. A value of the parameter
// "variant" that needs a chart of its own is registered as MACHINE-VALUE.
func (m *Machine) variant(assignments []assignment) (*Machine, []assignment) {
	const name = "variant"
	setsVariant := func(a assignment) bool { return sameName(a.name, name) }
	for _, a := range slices.Backward(assignments) {
		if !setsVariant(a) {
			continue
		}
		_, refused := m.declaration.Defaults().With(name, a.value)
		if other, err := Lookup(m.Name() + "-" + a.value); err == nil && refused == nil {
			return other, slices.DeleteFunc(slices.Clone(assignments), setsVariant)
		}
		break
	}
	return m, assignments
}

// Declarations returns the machine that the options choose and each one that it nests, as their settings make them:
// slots hold the chosen machine, and states that those settings never reach are left out.
func Declarations(options ...Option) ([]*engine.Declaration, error) {
	c, err := newConfig(options)
	if err != nil {
		return nil, err
	}
	p, err := newPlan(c.machine, c.assignments)
	if err != nil {
		return nil, err
	}
	return p.drawn().Family(), nil
}

func (p *plan) drawn() *engine.Declaration {
	declaration := p.machine.declaration.Under(p.settings)
	if p.inner == nil {
		return declaration
	}
	return declaration.Filled(p.inner.drawn())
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
