package gradient

import (
	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// Projected is the data of the projected gradient method.
type Projected struct {
	activeSet
	working     *workingSet
	weights     []float64 // the multipliers of the working set
	multipliers []float64 // the same, by the user's constraints
}

// NewProjected returns the projected gradient method at a task's start.
func NewProjected(task *states.Task, settings engine.Settings) *Projected {
	p := &Projected{activeSet: newActiveSet(task, settings), weights: make([]float64, task.Dimension())}
	p.working = newWorkingSet(p.region, task.Dimension())
	p.multipliers = make([]float64, p.region.constraints)
	return p
}

// Activate makes the active constraints the working set.
func (p *Projected) Activate() engine.Event {
	p.working.drop(func(k int) bool { return !p.region.rows[k].active })
	p.working.addActive()
	return engine.Done
}

// Project finds the steepest descent that keeps the working set active.
func (p *Projected) Project() engine.Event {
	floats.ScaleTo(p.direction, -1, p.here.Gradient())
	p.weights = p.weights[:len(p.working.members)]
	p.working.project(p.direction, p.weights)
	clear(p.multipliers)
	for i, k := range p.working.members {
		p.region.report(p.multipliers, k, p.weights[i])
	}
	p.projectedGradient = linear.MaxNorm(p.direction)
	switch {
	case p.isStationary():
		return Stationary
	case p.steps >= p.maxSteps:
		return p.reachLimit()
	}
	return Moving
}

// Ratio finds how far the direction stays feasible.
func (p *Projected) Ratio() engine.Event {
	p.reach, p.blocker = p.region.ratio(p.direction, p.working.contains)
	if p.reach == 0 {
		return Blocked
	}
	return Room
}

// Block adds the constraint that is in the way. That happens where more constraints meet than are independent.
func (p *Projected) Block() engine.Event {
	p.working.add(p.blocker)
	return p.countPivot()
}

// Step moves to the point that the line search found.
func (p *Projected) Step() engine.Event {
	if !p.step() {
		return p.diverge()
	}
	return OK
}

// Multipliers says whether leaving some constraint would help.
func (p *Projected) Multipliers() engine.Event { return engine.Answer(p.leavingConstraint() != none) }

// leavingConstraint returns the inequality with the most negative multiplier. At a degenerate point it returns the first with
// a negative one, which is Bland's rule against cycling.
func (p *Projected) leavingConstraint() int {
	chosen := none
	threshold := 0.0
	for i, k := range p.working.members {
		weight := p.weights[i]
		if p.region.rows[k].equality || weight >= -p.tolerance-p.here.GradientError {
			continue
		}
		if degenerate := p.pivots > 0; chosen == none || degenerate && k < chosen || !degenerate && weight < threshold {
			chosen = k
			threshold = weight
		}
	}
	return chosen
}

// Release drops that constraint from the working set.
func (p *Projected) Release() engine.Event {
	released := p.leavingConstraint()
	p.working.drop(func(k int) bool { return k == released })
	return engine.Done
}

// Vars returns what watchers see.
func (p *Projected) Vars() engine.Vars {
	return p.vars(numbered("working_set", p.working.members), engine.List("multipliers", p.multipliers), engine.Number("reach", p.reach))
}

// Outcome returns how the search stands.
func (p *Projected) Outcome() states.Outcome {
	return p.outcome(engine.List("multipliers", p.multipliers), engine.Number("gradient_norm", p.projectedGradient))
}
