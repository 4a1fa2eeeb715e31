package machines

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/states"
)

// Feature is a set of things that a problem may have, and that a machine may or may not honour.
type Feature uint

// The features of a problem.
const (
	Bounds            Feature = 1 << iota // on any variable, on either side
	Steps                                 // integer and stepped variables
	Inequalities                          // g(x) <= 0
	Equalities                            // h(x) = 0
	SeveralObjectives                     // whose answer is a Pareto front
	Choices                               // variables whose values are labels, and have no order
)

// Need is a set of things that a machine cannot do without.
type Need uint

// The needs of a machine.
const (
	Box               Need = 1 << iota // both bounds on every variable
	LinearConstraints                  // no constraint that is not linear
	System                             // equations, not an objective
	Tradeoff                           // more than one objective
	Labels                             // a variable that has choices
	Randomness                         // a stochastic problem
)

// String lists the features in words.
func (f Feature) String() string {
	return inWords(uint(f), "bounds", "integer or stepped variables", "inequalities", "equalities", "several objectives", "choices")
}

// String lists the needs in words.
func (n Need) String() string {
	return inWords(uint(n), "both bounds on every variable", "linear constraints", "a system of equations", "several objectives", "a variable with choices", "a stochastic problem")
}

func inWords(set uint, words ...string) string {
	var present []string
	for bit, word := range words {
		if set&(1<<bit) != 0 {
			present = append(present, word)
		}
	}
	return strings.Join(present, ", ")
}

// profile is what a task has that matters to the choice of a machine.
type profile struct {
	has    Feature
	offers Need

	variables, constraints, equations int
}

func profileOf(task *states.Task) profile {
	p := profile{offers: Box, variables: task.Dimension(), constraints: task.Inequalities + task.Equalities, equations: task.Residuals}
	for i := range task.Dimension() {
		noLower := math.IsInf(task.Lower[i], 0)
		noUpper := math.IsInf(task.Upper[i], 0)
		if noLower || noUpper {
			p.offers &^= Box
		}
		if task.Domain(i).Choices != nil {
			p.has |= Choices
			p.offers |= Labels
		}
		if !noLower || !noUpper {
			p.has |= Bounds
		}
		if task.Step[i] > 0 {
			p.has |= Steps
		}
	}
	if task.Inequalities > 0 {
		p.has |= Inequalities
	}
	if task.Equalities > 0 {
		p.has |= Equalities
	}
	if task.Objectives > 1 {
		p.has |= SeveralObjectives
		p.offers |= Tradeoff
	}
	if task.Stochastic {
		p.offers |= Randomness
	}
	if task.Residuals > 0 {
		p.offers |= System
	}
	known := task.Derivatives != nil && task.Derivatives.Linear != nil
	if p.constraints == 0 || known && !slices.Contains(task.Derivatives.Linear[1:1+p.constraints], false) {
		p.offers |= LinearConstraints
	}
	return p
}

// objection says why the machine cannot take the problem, or nothing.
func (m *Machine) objection(p profile) string {
	if extra := p.has &^ m.traits.Handles; extra != 0 {
		return fmt.Sprintf("%s cannot honour this problem's %v", m.Name(), extra)
	}
	if missing := m.traits.Needs &^ p.offers; missing != 0 {
		return fmt.Sprintf("%s needs %v", m.Name(), missing)
	}
	if most := m.traits.MaxVariables; most > 0 && p.variables > most {
		return fmt.Sprintf("%s takes at most %d variables, not %d", m.Name(), most, p.variables)
	}
	if most := m.traits.MaxConstraints; most > 0 && p.constraints > most {
		return fmt.Sprintf("%s takes at most %d constraints, not %d", m.Name(), most, p.constraints)
	}
	if most := m.traits.MaxConstraints; most > 0 && m.traits.Needs&System != 0 && p.equations > most {
		return fmt.Sprintf("%s takes at most %d equations, not %d", m.Name(), most, p.equations)
	}
	return ""
}

// checkFit refuses a task that the planned machines cannot honour, and names some that can.
func (p *plan) checkFit(task *states.Task) error {
	whole := profileOf(task)
	if objection := p.machine.objection(whole); objection != "" {
		able := namesOf(func(m *Machine) bool { return m.objection(whole) == "" })
		return fmt.Errorf("%s; these machines take it: %s", objection, strings.Join(able, ", "))
	}
	if p.inner == nil {
		return nil
	}
	merit := profile{has: whole.has &^ (Inequalities | Equalities), offers: whole.offers&Box | LinearConstraints, variables: whole.variables}
	if objection := p.inner.machine.objection(merit); objection != "" {
		able := namesOf(func(m *Machine) bool { return m.fitsSlot() && m.objection(merit) == "" })
		return fmt.Errorf("%s; inside %s, these machines take it: %s", objection, p.machine.Name(), strings.Join(able, ", "))
	}
	return nil
}
