package bundle

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// These values are our own choice.
const (
	// The penalty parameter is kept this many times the least that the multipliers need,
	penaltyMargin = 2.0
	// falls by at most this factor in an iteration, and rises by this one.
	penaltyFall = 0.5
	penaltyRise = 4.0
	// It stays within these multiples of the length of the objective's first gradient.
	minPenalty = 1e-6
	maxPenalty = 1e12
)

// penalty is the exact ℓ∞ penalty function f + rho·max(weight·violation), which a quadratic program can minimise.
type penalty struct {
	task        *states.Task
	rho         float64
	unit        float64   // the length of the objective's first gradient
	weights     []float64 // of each constraint: 1 over the length of its first gradient, so that violations are distances
	multipliers []float64 // of each constraint, from the last subproblem
}

func newPenalty(task *states.Task) penalty {
	count := task.Inequalities + task.Equalities
	return penalty{task: task, weights: make([]float64, count), multipliers: make([]float64, count)}
}

func (p *penalty) begin(first *cut) {
	norm := func(output int) float64 {
		if length := linear.Norm(first.gradients[output]); length > 0 && linear.Finite(length) {
			return length
		}
		return 1
	}
	p.unit = norm(0)
	p.rho = penaltyMargin * p.unit
	for k := range p.weights {
		p.weights[k] = 1 / norm(1+k)
	}
	clear(p.multipliers)
}

func (p *penalty) violation(at *problem.Point) (largest float64) {
	for k, c := range at.Constraints {
		largest = max(largest, p.weights[k]*p.task.Excess(k, c))
	}
	return largest
}

// merit is +Inf for a point that failed.
func (p *penalty) merit(at *problem.Point) float64 { return at.F + p.rho*p.violation(at) }

func (p *penalty) reduction(from, to *problem.Point) float64 { return p.merit(from) - p.merit(to) }

// weight returns what a unit of an output adds to the merit.
func (p *penalty) weight(output int) float64 {
	if output == 0 {
		return 1
	}
	return p.rho * p.weights[output-1]
}

func (p *penalty) setRho(rho float64) {
	p.rho = linear.Clamp(rho, minPenalty*p.unit, maxPenalty*p.unit)
}

// relax lowers rho toward what the multipliers need, as too high a one blocks steps along a curved constraint.
func (p *penalty) relax() {
	need := 0.0
	for k, multiplier := range p.multipliers {
		need += math.Abs(multiplier) / p.weights[k]
	}
	p.setRho(max(penaltyMargin*need, penaltyFall*p.rho))
}
