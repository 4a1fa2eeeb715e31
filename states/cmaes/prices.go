package cmaes

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/part"
)

const (
	// At first, violating a constraint by its spread over the generation costs this many spreads of the objective.
	firstStiffness = 10.0
	// A multiplier moves this share of the way to its next guess in a generation.
	multiplierRate = 0.2
	// A constraint is too soft if its price is below this many times the Lagrangian's change per variable,
	softPrice = 15.0
	// or if its value changes by less than this share in a generation.
	softChange = 0.2
	// Stiffness rises more slowly than it falls, by this power.
	riseOverFall = 0.25
)

// prices is an augmented Lagrangian that adapts as the mean moves, after Atamna, Auger and Hansen (2016) and
// Dufossé and Hansen (2021). The parents' weighted outputs stand in for those of the mean, which is not evaluated.
type prices struct {
	*part.Lagrangian
	now, before problem.Point
}

// guess gives each constraint that has no stiffness yet one that fits how the outputs vary over the points.
func (p *prices) guess(points []*problem.Point) {
	if !slices.Contains(p.Stiffness, 0) {
		return
	}
	objective, _ := spread(points, func(at *problem.Point) float64 { return at.F })
	if objective == 0 {
		objective = 1
	}
	for k, stiffness := range p.Stiffness {
		width, largest := spread(points, func(at *problem.Point) float64 { return at.Constraints[k] })
		if width == 0 {
			width = largest
		}
		if guess := firstStiffness * objective / (width * width); stiffness == 0 && linear.Finite(guess) {
			p.Stiffness[k] = guess
		}
	}
}

// spread returns the distance between the quartiles of an output over the points that have one, and its largest size.
func spread(points []*problem.Point, output func(*problem.Point) float64) (width, largest float64) {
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

// follow adapts to the parents of a generation.
func (p *prices) follow(parents []*child, weights []float64, variables int) {
	if len(p.Multipliers) == 0 {
		return
	}
	p.now, p.before = p.before, p.now
	p.average(parents, weights)
	if p.before.Constraints == nil {
		return
	}
	n := float64(variables)
	change := math.Abs(p.Of(&p.now) - p.Of(&p.before))
	factor := math.Exp2(1 / math.Sqrt(n))
	for k, c := range p.now.Constraints {
		slack := p.Slack(k, c)
		was := p.before.Constraints[k]
		p.Multipliers[k] += multiplierRate * (p.Pull(k, c) - p.Multipliers[k])
		switch {
		case slack:
		case p.Stiffness[k]*c*c < softPrice*change/n || math.Abs(c-was) < softChange*math.Abs(was):
			p.Stiffness[k] *= math.Pow(factor, riseOverFall)
		default:
			p.Stiffness[k] /= factor
		}
	}
}

func (p *prices) average(parents []*child, weights []float64) {
	total := 0.0
	for _, weight := range weights[:len(parents)] {
		total += weight
	}
	p.now.F = 0
	p.now.Constraints = linear.Resize(p.now.Constraints, len(p.Multipliers))
	clear(p.now.Constraints)
	for i, parent := range parents {
		p.now.F += weights[i] / total * parent.point.F
		linear.AddScaled(p.now.Constraints, weights[i]/total, parent.point.Constraints)
	}
}
