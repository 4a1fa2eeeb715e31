package part

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// Lagrangian is the augmented Lagrangian of Powell, Hestenes and Rockafellar. Unlike the merit it has no kink where a
// constraint binds, and with the right multipliers its minimum is the problem's.
type Lagrangian struct {
	Multipliers, Stiffness []float64 // of each constraint
	inequalities           int
}

// NewLagrangian returns one that gives the constraints no weight yet.
func NewLagrangian(task *states.Task) *Lagrangian {
	count := task.Inequalities + task.Equalities
	return &Lagrangian{make([]float64, count), make([]float64, count), task.Inequalities}
}

// Of returns the value at a point, which is +Inf if it failed.
func (l *Lagrangian) Of(p *problem.Point) float64 { return l.Value(p.F, p.Constraints) }

// Value is [Lagrangian.Of] for outputs that need not come from an evaluation.
func (l *Lagrangian) Value(f float64, constraints []float64) float64 {
	for k, c := range constraints {
		if multiplier := l.Multipliers[k]; !l.Slack(k, c) {
			f += c * (multiplier + l.Stiffness[k]*c/2)
		} else if multiplier > 0 {
			f -= multiplier * multiplier / (2 * l.Stiffness[k])
		}
	}
	return f
}

// Slack reports whether constraint k, at the value c, is an inequality with so much room that it has no pull.
func (l *Lagrangian) Slack(k int, c float64) bool {
	return k < l.inequalities && l.Multipliers[k]+l.Stiffness[k]*c <= 0
}

// Pull returns the slope of the Lagrangian in constraint k at the value c, which is the next guess at its multiplier.
func (l *Lagrangian) Pull(k int, c float64) float64 {
	if l.Slack(k, c) {
		return 0
	}
	return l.Multipliers[k] + l.Stiffness[k]*c
}

// Vars returns nothing for a problem without constraints.
func (l *Lagrangian) Vars() engine.Vars {
	if len(l.Multipliers) == 0 {
		return nil
	}
	return engine.Vars{engine.List("multipliers", l.Multipliers), engine.List("stiffness", l.Stiffness)}
}
