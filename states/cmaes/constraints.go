package cmaes

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/part"
)

// The rule is that of Dufossé and Hansen (2021), with k₁, k₂ and dγ under the names below. firstPenalty and k₁ are our own choice.
const (
	// At first, violating a constraint by its interquartile range costs this many of the objective's.
	firstPenalty = 10.0
	// 1/dγ: a multiplier moves this fraction of the way to its first-order update in a generation.
	multiplierRate = 0.2
	// k₁: a penalty rises if ρ·c² is below this many times the Lagrangian's change per variable,
	lowPenalty = 15.0
	// 1/k₂: or if c changes by less than this fraction in a generation.
	slowChange = 0.2
	// A penalty rises by this power of the factor by which it otherwise falls.
	riseOverFall = 0.25
)

// augLagrangian is an augmented Lagrangian that adapts as the mean moves, after Atamna, Auger and Hansen (2016) and
// Dufossé and Hansen (2021). The parents' weighted outputs stand in for those of the mean, which is not evaluated.
type augLagrangian struct {
	*part.Lagrangian
	now, before problem.Point
}

// initialise gives each constraint that has no penalty yet one that fits how the outputs vary over the points.
func (l *augLagrangian) initialise(points []*problem.Point) {
	if !slices.Contains(l.Penalty, 0) {
		return
	}
	objective, _ := interquartile(points, func(at *problem.Point) float64 { return at.F })
	if objective == 0 {
		objective = 1
	}
	for k, rho := range l.Penalty {
		width, largest := interquartile(points, func(at *problem.Point) float64 { return at.Constraints[k] })
		if width == 0 {
			width = largest
		}
		if first := firstPenalty * objective / (width * width); rho == 0 && linear.Finite(first) {
			l.Penalty[k] = first
		}
	}
}

// interquartile returns the distance between the quartiles of an output over the points that have one, and its largest size.
func interquartile(points []*problem.Point, output func(*problem.Point) float64) (width, largest float64) {
	var values []float64
	for _, at := range points {
		if !at.Failed() {
			values = append(values, output(at))
		}
	}
	slices.Sort(values)
	last := len(values) - 1
	return values[last-last/4] - values[last/4], max(-values[0], values[last])
}

// adapt updates the multipliers and the penalties from the parents of a generation.
func (l *augLagrangian) adapt(parents generation, weights []float64, variables int) {
	if len(l.Multipliers) == 0 {
		return
	}
	l.now, l.before = l.before, l.now
	l.average(parents, weights)
	if l.before.Constraints == nil {
		return
	}
	n := float64(variables)
	change := math.Abs(l.Of(&l.now) - l.Of(&l.before))
	factor := math.Exp2(1 / math.Sqrt(n))
	for k, c := range l.now.Constraints {
		inactive := l.Inactive(k, c)
		was := l.before.Constraints[k]
		l.Multipliers[k] += multiplierRate * (l.MultiplierEstimate(k, c) - l.Multipliers[k])
		switch {
		case inactive:
		case l.Penalty[k]*c*c < lowPenalty*change/n || math.Abs(c-was) < slowChange*math.Abs(was):
			l.Penalty[k] *= math.Pow(factor, riseOverFall)
		default:
			l.Penalty[k] /= factor
		}
	}
}

func (l *augLagrangian) average(parents generation, weights []float64) {
	total := 0.0
	for _, weight := range weights[:len(parents)] {
		total += weight
	}
	l.now.F = 0
	l.now.Constraints = linear.Resize(l.now.Constraints, len(l.Multipliers))
	clear(l.now.Constraints)
	for i, parent := range parents {
		l.now.F += weights[i] / total * parent.point.F
		linear.AddScaled(l.now.Constraints, weights[i]/total, parent.point.Constraints)
	}
}
