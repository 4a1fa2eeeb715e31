package model

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

const (
	errorMemory = 0.8 // the weight of an error of the models beside the next one
	minErrors   = 3.0
	// On a smooth function errors fall with the second or third power of the resolution, at a kink with the first.
	smoothPower = 1.6
	// Errors below this many negligible changes say nothing.
	minTellingError = 100.0
)

// level is what happened at one resolution.
type level struct {
	resolution             float64
	points, failures, ties int
	errors, logErrors      float64 // a count and a sum, both fading
}

func (l *level) count(p, centre *problem.Point) {
	l.points++
	if p.Failed() {
		l.failures++
	} else if p.F == centre.F {
		l.ties++
	}
}

func (l *level) noteError(miss float64) {
	l.errors = errorMemory*l.errors + 1
	l.logErrors = errorMemory*l.logErrors + math.Log(math.Abs(miss)+tiny)
}

// typicalError is a geometric mean, or NaN for a level with too few errors.
func (l *level) typicalError() float64 {
	if l.errors < minErrors {
		return math.NaN()
	}
	return math.Exp(l.logErrors / l.errors)
}

// levels is what the falling resolutions have shown. It tells a smooth function from a rough one at no evaluation.
type levels struct {
	present, last, before level
	curvatures            []float64 // the norm of each model's Hessian, at the end of each level
	blocked               int       // levels in a row in which a third of the points failed
}

func (l *levels) forget() {
	l.curvatures = l.curvatures[:0]
	l.last = level{}
}

func (l *levels) close(resolution float64, models []surrogate.Quadratic) {
	const kept = 3 // as far as [levels.curvature] is asked to look back
	l.curvatures = l.curvatures[:copy(l.curvatures, l.curvatures[max(0, len(l.curvatures)-kept*len(models)):])]
	for _, q := range models {
		l.curvatures = append(l.curvatures, q.Hessian.Norm())
	}
	l.blocked++
	if l.present.failures == 0 || 3*l.present.failures < l.present.points {
		l.blocked = 0
	}
	l.present.resolution = resolution
	l.before = l.last
	l.last = l.present
	l.present = level{}
}

// errorsPersist reports whether the models' errors fell more slowly over the last level than smoothness allows.
func (l *levels) errorsPersist(negligible float64) bool {
	fall := l.last.resolution / l.before.resolution
	typical := l.last.typicalError()
	return fall < 1 && typical > l.before.typicalError()*math.Pow(fall, smoothPower) && typical > minTellingError*negligible
}

// curvature bounds the norm of the Lagrangian's Hessian some levels ago. It is NaN if there were not so many.
func (l *levels) curvature(ago int, multipliers []float64) float64 {
	at := len(l.curvatures) - (ago+1)*(1+len(multipliers))
	if at < 0 {
		return math.NaN()
	}
	sizes := l.curvatures[at:]
	size := sizes[0]
	for k, multiplier := range multipliers {
		size += math.Abs(multiplier) * sizes[1+k]
	}
	return size
}

// curvatureGrows reports whether the curvature keeps growing as the resolution falls. At a kink it grows fourfold with
// each level, in noise sixteenfold. The factors are lower, as a fit lags; they were tuned on the nonsmooth class.
func (l *levels) curvatureGrows(multipliers []float64, slope float64) bool {
	const (
		overOne   = 1.3
		overTwo   = 4
		overThree = 10
		matters   = 1e-3 // of the slope, for its change over one resolution
	)
	now := l.curvature(0, multipliers)
	last := l.curvature(1, multipliers)
	before := l.curvature(2, multipliers)
	steadily := now > overOne*last && last > overOne*before && now > overTwo*before
	return now*l.last.resolution > matters*slope && (steadily || now > overThree*l.curvature(3, multipliers))
}
