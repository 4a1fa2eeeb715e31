package model

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

const (
	// The models' errors count at points between these many resolutions from the centre, each older one a little less.
	nearestError  = 0.3
	farthestError = 3.0
	errorMemory   = 0.8
	minErrors     = 3.0
	// On a smooth function errors fall with the second or third power of the resolution, at a kink with the first.
	smoothPower = 1.6
	// Errors below this many negligible changes say nothing.
	telltaleError = 100.0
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

// typicalError is NaN for a level with too few errors.
func (l *level) typicalError() float64 {
	if l.errors < minErrors {
		return math.NaN()
	}
	return math.Exp(l.logErrors / l.errors)
}

// levels is what the falling resolutions have shown.
type levels struct {
	present, last, before level
	curvatures            []float64 // the size of each model's Hessian, at the end of each level
	blocked               int       // levels in a row in which a third of the points failed
}

func (l *levels) forget() {
	l.curvatures = l.curvatures[:0]
	l.last = level{}
}

func (l *levels) close(resolution float64, models []surrogate.Quadratic) {
	const kept = 3 // as far as [Search.curvature] is asked to look back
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

// noteError records by how much the models missed the value at a new point.
func (s *Search) noteError(p *problem.Point) {
	if s.iterations == 0 || p.Failed() {
		return
	}
	if far := s.distance(p.X, s.centre().X) / s.resolution; far > nearestError && far < farthestError {
		y := s.surrogate.Predict(s.outputs, s.other)
		l := &s.levels.present
		miss := math.Abs(y[0] + linear.Dot(s.multipliers, y[1:]) - s.height(p))
		l.errors = errorMemory*l.errors + 1
		l.logErrors = errorMemory*l.logErrors + math.Log(miss+tiny)
	}
}

// errorsPersist reports whether the models' errors fell more slowly over the last level than smoothness allows.
func (s *Search) errorsPersist() bool {
	last := &s.levels.last
	before := &s.levels.before
	fall := last.resolution / before.resolution
	typical := last.typicalError()
	return fall < 1 && typical > before.typicalError()*math.Pow(fall, smoothPower) &&
		typical > telltaleError*s.merit.Negligible(s.centre().F)
}

// curvature returns the size of the Lagrangian's Hessian some levels ago, or NaN if there were not so many.
func (s *Search) curvature(ago int) float64 {
	at := len(s.levels.curvatures) - (ago+1)*len(s.surrogate.Models)
	if at < 0 {
		return math.NaN()
	}
	sizes := s.levels.curvatures[at:]
	size := sizes[0]
	for k, multiplier := range s.multipliers {
		size += math.Abs(multiplier) * sizes[1+k]
	}
	return size
}

// sharpens reports whether the curvature keeps growing as the resolution falls, as it does at a kink and in noise.
func (s *Search) sharpens() bool {
	const (
		steadily  = 1.3
		overTwo   = 4
		overThree = 10
		matters   = 1e-3
	)
	now := s.curvature(0)
	last := s.curvature(1)
	before := s.curvature(2)
	return now*s.resolution > matters*s.surrogate.Slope() &&
		(now > steadily*last && last > steadily*before && now > overTwo*before || now > overThree*s.curvature(3))
}
