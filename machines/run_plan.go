package machines

import (
	"fmt"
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
