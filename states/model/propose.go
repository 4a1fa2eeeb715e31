package model

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// A step shorter than this many resolutions is tried only for a reason: see [Search.worthTrying].
	shortestStep  = 0.15
	onARoll       = 0.5  // how near to 1 the last ratio must be for that
	slightestGain = 1e-3 // in negligible changes
	// The penalty is this many times what the multipliers ask for, and at least that share of the objective's slope.
	penaltyMargin = 1.5
	minPenalty    = 1e-3
	// Multipliers of constraints that the step cannot meet mean little, and may ask for at most this many slopes.
	wildestPull = 10.0
)

// Propose finds the step that the models like best within the radius.
func (s *Search) Propose() engine.Event {
	s.atResolution = s.radius <= s.resolution
	s.subproblem.Solve(s.radius, s.multipliers)
	s.reweigh()
	s.choose(s.step)
	s.ensureDescent()
	s.hope = s.merit.Of(s.centre()) - s.expected(s.step)
	if s.mustRestore() {
		s.restore()
	}
	if s.worthTrying() {
		return Promising
	}
	s.radius = max(s.resolution, s.radius*fastestShrink)
	return TooShort
}

// worthTrying reports whether the step is long enough to tell something, repairs a constraint, or comes from models
// that were right last time and so are closing in.
func (s *Search) worthTrying() bool {
	centre := s.centre()
	here := s.merit.Of(centre)
	if !(s.hope > roundingOfValue*math.Abs(here)) {
		return false
	}
	repairs := centre.Violation > s.task.Tolerance/10 &&
		s.merit.Violation(s.surrogate.Predict(s.outputs, s.step)[1:]) < s.merit.Violation(centre.Constraints)/2
	closesIn := math.Abs(s.ratio-1) < onARoll && s.hope > s.merit.Negligible(here) && !s.walled()
	tells := linear.Norm(s.step) > shortestStep*s.resolution && s.hope > slightestGain*s.merit.Negligible(here)
	return tells || repairs || closesIn
}

// expected returns the merit that the models expect after the step d.
func (s *Search) expected(d []float64) float64 {
	y := s.surrogate.Predict(s.outputs, d)
	return s.merit.Value(y[0], y[1:])
}

// reweigh makes each violation count as a distance, and sets the penalty from the multipliers.
func (s *Search) reweigh() {
	const (
		flattest = 1e-30
		least    = 1e-100
	)
	if !s.constrained() {
		return
	}
	copy(s.multipliers, s.subproblem.Multipliers)
	pull := 0.0
	for k, slope := range s.subproblem.Slopes {
		s.merit.Weights[k] = 1 / max(slope, flattest)
		pull = math.Hypot(pull, s.multipliers[k]*slope)
	}
	if most := wildestPull * s.surrogate.Slope(); pull > most && s.subproblem.OutOfReach {
		linear.Scale(s.multipliers, most/pull, s.multipliers)
		pull = most
	}
	needed := max(penaltyMargin*pull, minPenalty*s.surrogate.Slope(), least)
	s.merit.Penalty = max(needed, (s.merit.Penalty+needed)/2)
}

// choose writes the subproblem's step or its correction into d, as the gate would round it.
func (s *Search) choose(d []float64) {
	step := s.subproblem.Step
	bent := s.subproblem.Corrected
	if shift := linear.Distance(step, bent); shift > 0 && shift < linear.Norm(step) && s.expected(bent) < s.expected(step) {
		step = bent
	}
	copy(d, step)
	if s.subproblem.HasGrid() {
		s.snap(d)
	}
}

// snap changes d to the step that the gate would make of it.
func (s *Search) snap(d []float64) {
	s.task.Snap(s.surrogate.Place(s.x, s.centre().X, 1, d))
	s.surrogate.Offset(d, s.x, s.centre().X)
}

// ensureDescent raises the penalty until a step toward feasibility is worth what it costs in the objective.
func (s *Search) ensureDescent() {
	const realProgress = 1e-3 // of the step's length
	y := s.surrogate.Predict(s.outputs, s.step)
	centre := s.centre()
	if gain := s.merit.Violation(centre.Constraints) - s.merit.Violation(y[1:]); gain > realProgress*linear.Norm(s.step) {
		s.merit.Penalty = max(s.merit.Penalty, penaltyMargin*(y[0]-centre.F)/gain)
	}
}
