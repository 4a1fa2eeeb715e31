package lbfgs

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/part"
)

// These values are our own choice. armijoC1 is far above the usual 1e-4, since a better step is cheap beside a gradient.
const (
	armijoC1          = 0.05
	backtrackFactor   = 0.25
	maxAlpha          = 1e6
	minParabolicShift = 1e-3 // the parabola's minimum is evaluated if it moves alpha by this fraction
)

// lineSearch minimises φ(α), the Lagrangian at x + α·direction projected onto the bounds, less that at x.
// It is worth several evaluations, as the next gradient takes n.
type lineSearch struct {
	run        *part.Run // its point is x
	lagrangian *part.Lagrangian
	direction  []float64

	low, best, high sample // the lowest sample so far, and its neighbours
	trial, lowest   problem.Point
	failed          bool // an evaluation did
	step            []float64
}

type sample struct{ alpha, phi float64 }

func (l *lineSearch) begin() {
	l.low = sample{}
	l.best = sample{}
	l.high = sample{}
	l.failed = false
}

func (l *lineSearch) evaluate(alpha float64) sample {
	from := l.run.Point
	l.trial.X = linear.Resize(l.trial.X, len(from.X))
	for i, v := range from.X {
		l.trial.X[i] = v + alpha*l.direction[i]*l.run.Scales[i]
	}
	l.run.Task.Evaluate(&l.trial)
	l.failed = l.failed || l.trial.Failed()
	return sample{alpha, l.lagrangian.Of(&l.trial) - l.lagrangian.Of(from)}
}

// keep makes the sample that was evaluated last the best.
func (l *lineSearch) keep(at sample) {
	l.best = at
	l.lowest.Set(&l.trial)
}

// stepTo returns the step from x to a point, in units of the scales. It is valid until the next call.
func (l *lineSearch) stepTo(p *problem.Point) []float64 {
	l.step = linear.Resize(l.step, len(p.X))
	for i, v := range l.run.Point.X {
		l.step[i] = (p.X[i] - v) / l.run.Scales[i]
	}
	return l.step
}

// tryArmijo evaluates alpha, and reports whether it meets Armijo's condition φ < c₁·gᵀs for the projected step s.
func (l *lineSearch) tryArmijo(alpha float64, gradient []float64) bool {
	at := l.evaluate(alpha)
	if at.phi < min(0, armijoC1*linear.Dot(gradient, l.stepTo(&l.trial))) {
		l.keep(at)
		return true
	}
	l.high = at
	return false
}

// tryDouble evaluates twice the best alpha, and reports whether that is lower.
func (l *lineSearch) tryDouble() bool {
	l.high = l.evaluate(2 * l.best.alpha)
	if !(l.high.phi < l.best.phi) || l.high.alpha > maxAlpha {
		return false
	}
	l.low = l.best
	l.keep(l.high)
	return true
}

// interpolate tries the minimum of the parabola through the best sample and its neighbours.
func (l *lineSearch) interpolate() {
	if shift := parabolicShift(l.low, l.best, l.high); math.Abs(shift) > minParabolicShift*l.best.alpha {
		if at := l.evaluate(l.best.alpha + shift); at.phi < l.best.phi {
			l.keep(at)
		}
	}
}

// parabolicShift returns how far beyond b the parabola through three samples has its minimum, or 0 unless c is above b.
func parabolicShift(a, b, c sample) float64 {
	before := b.alpha - a.alpha
	after := c.alpha - b.alpha
	down := (a.phi - b.phi) / before
	up := (c.phi - b.phi) / after
	if !(up > 0) {
		return 0
	}
	return (down*after - up*before) / (2 * (down + up))
}
