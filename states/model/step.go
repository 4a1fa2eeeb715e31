package model

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	shortestStep = 0.1 // in resolutions; a shorter one is tried only if it repairs a constraint
	// The ratio of the real gain to the predicted one above which a step is fair, and good.
	fairRatio  = 0.1
	exactRatio = 0.03
	rollRatio  = 0.5
	capMul     = 10.0
	leap       = 6.0
	goodRatio  = 0.7
	growth     = 2.5 // the radius after a good step, in lengths of that step
	// The resolution follows a radius that has grown, at this share of it.
	resolutionShare = 0.01
	// The penalty is this many times what the multipliers ask for, and enough for this share of the objective's slope.
	penaltyMargin = 1.5
	leastPenalty  = 1e-3
	// Idle jobs try points this far around the step, in lengths of it.
	aroundShare = 0.3
)

// Fit turns the coordinates when that is due, and fits the models to the points.
func (s *Search) Fit() engine.Event {
	if s.iterations%max(s.n/2, 2) == 1 {
		s.turn()
	}
	s.iterations++
	s.near.fit(s.radius)
	return engine.Done
}

// Propose finds the step that the models like best within the radius.
func (s *Search) Propose() engine.Event {
	s.atResolution = s.radius <= s.resolution
	s.sub.solve(s.radius, s.multipliers)
	s.reweigh()
	s.choose(s.step)
	s.ensureDescent()
	centre := &s.near.centre.Point
	before := s.merit.Of(centre)
	s.hope = before - s.expected(s.step)
	if s.noise.heard() && !s.merit.Feasible(centre) && s.hope < restoreBelow*s.noise.sizes[0] && !s.restoring {
		s.sub.restore()
		copy(s.step, s.sub.bent)
		s.hope = max(before-s.expected(s.step), s.noise.sizes[0]/100)
	}
	repairs := centre.Violation > s.task.Tolerance/10 &&
		s.merit.Violation(s.outputs[1:]) < s.merit.Violation(centre.Constraints)/2
	onARoll := !s.walled() && math.Abs(s.ratio-1) < rollRatio && s.hope > s.merit.Negligible(before)
	if s.hope > 1e-15*math.Abs(before) && (linear.Norm(s.step) > shortestStep*s.resolution || repairs || onARoll) {
		return Promising
	}
	s.radius = max(s.resolution, s.radius/10)
	return TooShort
}

// expected returns the merit that the models expect after the step d, and leaves the outputs in s.outputs.
func (s *Search) expected(d []float64) float64 {
	s.near.predict(s.outputs, d)
	return s.merit.Value(s.outputs[0], s.outputs[1:])
}

// reweigh makes each violation count as a distance, and sets the penalty from the multipliers.
func (s *Search) reweigh() {
	if len(s.multipliers) == 0 {
		return
	}
	copy(s.multipliers, s.sub.multipliers)
	needed := 0.0
	for k, slope := range s.sub.slopes {
		s.merit.Weights[k] = 1 / max(slope, 1e-30)
		needed = math.Hypot(needed, s.multipliers[k]*slope)
	}
	if most := capMul * linear.Norm(s.near.models[0].gradient); needed > most && (linear.Norm(s.sub.allowed) > 1e-6*s.near.centre.Violation && s.near.centre.Violation > 0) {
		linear.Scale(s.multipliers, most/needed, s.multipliers)
		needed = most
	}
	needed = max(penaltyMargin*needed, leastPenalty*linear.Norm(s.near.models[0].gradient), 1e-100)
	s.merit.Penalty = max(needed, (s.merit.Penalty+needed)/2)
}

// choose writes the subproblem's step or its correction into d, as the gate would round it.
func (s *Search) choose(d []float64) {
	step, bent := s.sub.step, s.sub.bent
	if shift := linear.Distance(step, bent); shift > 0 && shift < linear.Norm(step) && s.expected(bent) < s.expected(step) {
		step = bent
	}
	if copy(d, step); s.stepped {
		s.snap(d)
	}
}

// snap changes d to the step that the gate would make of it.
func (s *Search) snap(d []float64) {
	s.task.Snap(s.near.Place(s.x, s.near.centre.X, 1, d))
	s.near.Offset(d, s.x, s.near.centre.X)
}

// ensureDescent raises the penalty until a step toward feasibility is worth what it costs in the objective.
func (s *Search) ensureDescent() {
	y, centre := s.near.predict(s.outputs, s.step), s.near.centre
	if gain := s.merit.Violation(centre.Constraints) - s.merit.Violation(y[1:]); gain > 1e-3*linear.Norm(s.step) {
		s.merit.Penalty = max(s.merit.Penalty, penaltyMargin*(y[0]-centre.F)/gain)
	}
}

// Try evaluates the step, moves if it is better, and sets the radius by how well the models foresaw it.
func (s *Search) Try() engine.Event {
	before, length := s.merit.Of(&s.near.centre.Point), linear.Norm(s.step)
	s.plan(s.step)
	s.speculate()
	points := s.evaluate()
	if points[0].Failed() && !s.stepped {
		if s.survey.failures++; s.walled() || s.atResolution && s.survey.failures >= failuresBeforeSurvey {
			return Crashed
		}
	}
	if s.ratio = (before - s.merit.Of(points[0])) / s.hope; s.ratio < 0 {
		s.missed.Set(points[0])
	}
	if blur := s.noise.sizes[0]; s.hope < blurred*blur {
		violation := s.near.centre.Violation
		s.learnWithin(points, forgiven*blur)
		s.restoring = !(s.near.centre.Violation < violation/2) && violation > s.task.Tolerance && !s.restoring
		s.radius = max(s.resolution, s.radius/2)
		return Missed
	}
	moved := s.learn(points)
	if ratio := (before - s.merit.Of(&s.near.centre.Point)) / s.hope; len(points) > 1 && ratio > fairRatio {
		s.ratio, length = ratio, moved
	}
	s.resize(length)
	switch {
	case s.runsAway():
		return Unbounded
	case s.ratio > fairRatio:
		s.explored = 0
		return Paid
	}
	return Missed
}

// speculate gives idle jobs a longer and a shorter step, and points around the step where the models are least sure.
func (s *Search) speculate() {
	if s.task.Jobs == 1 {
		return
	}
	length := linear.Norm(s.step)
	for _, stretch := range [...]float64{growth, 1 / growth} {
		if s.planned < s.task.Jobs && length > s.radius/2 {
			s.sub.solve(stretch*s.radius, s.multipliers)
			if s.choose(s.other); linear.Distance(s.other, s.step) > 0.1*length {
				s.plan(s.other)
			}
		}
	}
	s.doubt.measure(&s.near.regression)
	for s.planned < s.width {
		s.plan(linear.Sum(s.other, s.step, aroundShare*max(length, s.resolution), s.doubt.nextWidest(s.task.Random)))
	}
}

func (s *Search) resize(length float64) {
	switch {
	case math.Abs(s.ratio-1) < exactRatio:
		s.radius = max(s.radius/2, leap*length)
	case s.ratio > goodRatio:
		s.radius = max(s.radius/2, growth*length)
	case s.ratio > fairRatio:
		s.radius = max(s.radius/2, length)
	default:
		s.radius = max(min(s.radius/2, length), s.radius/10)
	}
	if !(s.radius >= 1.5*s.resolution) {
		s.radius = s.resolution
	}
	if raised := resolutionShare * s.radius; raised > s.resolution {
		s.resolution, s.levels = raised, s.levels[:0]
	}
}
