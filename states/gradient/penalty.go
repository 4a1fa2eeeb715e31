package gradient

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/face"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// The events of the penalty method.
const (
	Escaped  engine.Event = "escaped"
	TooHeavy engine.Event = "too_heavy"
)

// boundMargin is above what golden section leaves of a step that ends on a bound.
const boundMargin = 1e-7

// Penalty is the data of Newton's method on f + μ·Σ violation². No point outside the bounds is ever evaluated, so
// they are not penalised but kept by projection.
type Penalty struct {
	sequence
	maxWeight  float64
	roundStart problem.Point
}

// NewPenalty returns the penalty method at a task's start.
func NewPenalty(task *states.Task, settings engine.Settings) *Penalty {
	p := &Penalty{sequence: newSequence(task, settings), maxWeight: settings.Real("max_weight")}
	bounds := face.New(task.Space, boundMargin)
	p.inner = newInner(&p.walk, p, &bounds)
	return p
}

// Start evaluates the start.
func (p *Penalty) Start() engine.Event {
	p.task.Evaluate(&p.here.Point)
	if p.here.Failed() {
		return p.diverge()
	}
	return OK
}

// Round returns Newton's method for the present weight.
func (p *Penalty) Round() *Inner {
	p.roundStart.Set(&p.here.Point)
	return p.sequence.Round()
}

// Minimised passes on how the round ended. A merit that is unbounded outside the region says only that the weight is too low.
func (p *Penalty) Minimised(inner *Inner) engine.Event {
	if inner.ending == Runaway && p.here.Violation > p.task.Tolerance {
		return Escaped
	}
	return p.sequence.Minimised(inner)
}

// Retreat goes back to where the round began.
func (p *Penalty) Retreat() engine.Event {
	p.here.Set(&p.roundStart)
	return engine.Done
}

// excess is the violation of constraint k, with its sign.
func (p *Penalty) excess(k int, c float64) float64 {
	if k < p.task.Inequalities {
		return max(c, 0)
	}
	return c
}

func (p *Penalty) multiplier(k int, c float64) float64 { return 2 * p.weight * p.excess(k, c) }

func (p *Penalty) value(point *problem.Point) float64 {
	squares := 0.0
	for k, c := range point.Constraints {
		squares += p.excess(k, c) * c
	}
	return point.F + p.weight*squares
}

func (p *Penalty) addDerivatives(gradient []float64, hessian linear.Matrix) {
	for k, c := range p.here.Constraints {
		if k >= p.task.Inequalities || c > 0 {
			normal := p.here.Jacobian[1+k]
			floats.AddScaled(gradient, p.multiplier(k, c), normal)
			hessian.AddOuter(2*p.weight, normal, normal)
		}
	}
}

func (p *Penalty) reach() float64 { return 1 }

// Test says whether the point is feasible, by the method's tolerance and by the run's.
func (p *Penalty) Test() engine.Event {
	return p.conclude(p.here.Violation <= min(p.tolerance, p.task.Tolerance), func() string {
		return fmt.Sprintf("the point is stationary, and the largest violation is %.3g", p.here.Violation)
	})
}

// Tighten raises the penalty's weight.
func (p *Penalty) Tighten() engine.Event {
	if p.weight*p.factor > p.maxWeight {
		return p.stop(TooHeavy, states.Infeasible, fmt.Sprintf("no weight up to %.3g led to a feasible minimum", p.weight))
	}
	p.weight *= p.factor
	return OK
}
