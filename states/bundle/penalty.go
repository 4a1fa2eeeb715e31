package bundle

import (
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// The price of violation is kept this many times the least that holds the step inside,
	priceMargin = 2.0
	// falls by at most this factor in an iteration, and rises by this one.
	priceFall = 0.5
	priceRise = 4.0
	// It stays within these multiples of the objective's first slope.
	lowestPrice  = 1e-6
	highestPrice = 1e12
)

// penalty makes the merit f + price·(the largest weighted violation), which a quadratic program can minimise exactly.
type penalty struct {
	task        *states.Task
	price, unit float64
	weights     []float64 // of each constraint: 1 over its first slope, so that violations are distances
	multipliers []float64
}

func newPenalty(task *states.Task) penalty {
	count := task.Inequalities + task.Equalities
	return penalty{task: task, weights: make([]float64, count), multipliers: make([]float64, count)}
}

func (p *penalty) begin(first *cut) {
	slope := func(output int) float64 {
		if length := linear.Norm(first.slopes[output]); length > 0 && linear.Finite(length) {
			return length
		}
		return 1
	}
	p.unit = slope(0)
	p.price = priceMargin * p.unit
	for k := range p.weights {
		p.weights[k] = 1 / slope(1+k)
	}
	clear(p.multipliers)
}

func (p *penalty) violation(constraints []float64) (largest float64) {
	for k, c := range constraints {
		largest = max(largest, p.weights[k]*p.task.Excess(k, c))
	}
	return largest
}

// merit is +Inf for a point that failed.
func (p *penalty) merit(at *problem.Point) float64 { return at.F + p.price*p.violation(at.Constraints) }

func (p *penalty) setPrice(price float64) {
	p.price = linear.Clamp(price, lowestPrice*p.unit, highestPrice*p.unit)
}

// relax lowers the price toward what the multipliers need, as too high a price blocks steps along a curved constraint.
func (p *penalty) relax() {
	need := 0.0
	for k, multiplier := range p.multipliers {
		need += max(multiplier, -multiplier) / p.weights[k]
	}
	p.setPrice(max(priceMargin*need, priceFall*p.price))
}
