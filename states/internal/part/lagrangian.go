package part

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// Lagrangian is the augmented Lagrangian of Powell, Hestenes and Rockafellar, f + Σ λ·c + ρ/2·c², in which an
// inactive inequality adds −λ²/2ρ instead. Unlike an exact penalty it has no kink where a constraint becomes active,
// and with the right multipliers its minimum is the problem's.
type Lagrangian struct {
	Multipliers, Penalty []float64 // λ and ρ of each constraint
	inequalities         int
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
		if multiplier := l.Multipliers[k]; !l.Inactive(k, c) {
			f += c * (multiplier + l.Penalty[k]*c/2)
		} else if multiplier > 0 {
			f -= multiplier * multiplier / (2 * l.Penalty[k])
		}
	}
	return f
}

// Inactive reports whether constraint k, at the value c, is an inequality with λ + ρ·c ≤ 0.
func (l *Lagrangian) Inactive(k int, c float64) bool {
	return k < l.inequalities && l.Multipliers[k]+l.Penalty[k]*c <= 0
}

// MultiplierEstimate returns λ + ρ·c for constraint k, or 0 if it is inactive. That is the first-order update of λ,
// and the derivative of the Lagrangian by c.
func (l *Lagrangian) MultiplierEstimate(k int, c float64) float64 {
	if l.Inactive(k, c) {
		return 0
	}
	return l.Multipliers[k] + l.Penalty[k]*c
}

// Vars returns nothing for a problem without constraints.
func (l *Lagrangian) Vars() engine.Vars {
	if len(l.Multipliers) == 0 {
		return nil
	}
	return engine.Vars{engine.List("multipliers", l.Multipliers), engine.List("stiffness", l.Penalty)}
}
