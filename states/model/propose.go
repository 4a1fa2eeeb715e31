package model

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// A step shorter than this many resolutions is tried only for a reason: see [Search.worthTrying].
	// NEWUOA has 0.5; this was tuned on the smooth class.
	shortestStep = 0.15
	minReduction = 1e-3 // in negligible changes
	// The penalty is this many times what the multipliers ask for, as in COBYQA, and at least that fraction of the
	// objective's slope.
	penaltyMargin = 1.5
	minPenalty    = 1e-3
	// Multipliers of constraints that the step cannot meet mean little, and may ask for at most this many slopes.
	maxMultiplier = 10.0

	roundingOfValue = 0x1p-50
	tiny            = 1e-300 // keeps a divisor from being 0
)

// UpdateBasis adapts the coordinates to the curvature, once in n/2 iterations, as that takes time of order n³.
func (s *Search) UpdateBasis() engine.Event {
	if s.iterations%max(s.n/2, 2) == 1 {
		s.adaptBasis()
	}
	return engine.Done
}

func (s *Search) adaptBasis() {
	// Constraints can hold a step where nothing curves, so a curvature counts for little beside the slope over the radius.
	const slopeFraction = 0.1
	shift := 0.0
	if s.constrained() || s.walled() {
		shift = slopeFraction * s.surrogate.Slope() / s.region.Radius
	}
	s.preconditioner.UpdateBasis(s.surrogate, s.multipliers, shift, s.scales)
}

// FitModels fits the models to the points.
func (s *Search) FitModels() engine.Event {
	s.iterations++
	s.surrogate.Fit(s.region.Radius)
	return engine.Done
}

// Propose solves the trust-region subproblem, and updates the merit function to suit the step.
func (s *Search) Propose() engine.Event {
	t := &s.trial
	t.atResolution = s.region.AtResolution()
	s.subproblem.Solve(s.region.Radius, s.multipliers)
	s.updateMerit()
	s.chooseStep(t.step)
	s.ensureDescent()
	t.predictedReduction = s.merit.Of(s.centre()) - s.predictedMerit(t.step)
	if s.worthTrying() {
		return Promising
	}
	s.region.Collapse()
	return TooShort
}

// worthTrying reports whether the step is long enough to tell something, repairs a constraint, or comes from models
// that were right last time and so are closing in.
func (s *Search) worthTrying() bool {
	const nearlyExact = 0.5 // how near to 1 the last ratio must be
	t := &s.trial
	centre := s.centre()
	here := s.merit.Of(centre)
	if !(t.predictedReduction > roundingOfValue*math.Abs(here)) {
		return false
	}
	repairs := centre.Violation > s.task.Tolerance/10 &&
		s.merit.Violation(s.surrogate.Predict(s.outputs, t.step)[1:]) < s.merit.Violation(centre.Constraints)/2
	closesIn := math.Abs(t.ratio-1) < nearlyExact && t.predictedReduction > s.merit.Negligible(here) && !s.walled()
	tells := t.length() > shortestStep*s.region.Resolution && t.predictedReduction > minReduction*s.merit.Negligible(here)
	return tells || repairs || closesIn
}

// predictedMerit returns the merit that the models expect after the step d.
func (s *Search) predictedMerit(d []float64) float64 {
	y := s.surrogate.Predict(s.outputs, d)
	return s.merit.Value(y[0], y[1:])
}

// updateMerit makes each violation count as a distance, and sets the penalty from the multipliers.
func (s *Search) updateMerit() {
	const (
		minSlope = 1e-30
		floor    = 1e-100
	)
	if !s.constrained() {
		return
	}
	copy(s.multipliers, s.subproblem.Multipliers)
	size := 0.0 // of the multipliers, for constraints that are distances
	for k, slope := range s.subproblem.Slopes {
		s.merit.Weights[k] = 1 / max(slope, minSlope)
		size = math.Hypot(size, s.multipliers[k]*slope)
	}
	if limit := maxMultiplier * s.surrogate.Slope(); size > limit && s.subproblem.OutOfReach {
		linear.Scale(s.multipliers, limit/size, s.multipliers)
		size = limit
	}
	needed := max(penaltyMargin*size, minPenalty*s.surrogate.Slope(), floor)
	s.merit.Penalty = max(needed, (s.merit.Penalty+needed)/2)
}

// chooseStep writes the subproblem's step or its second-order correction into d, as the gate would round it.
func (s *Search) chooseStep(d []float64) {
	step := s.subproblem.Step
	corrected := s.subproblem.Corrected
	shift := linear.Distance(step, corrected)
	if shift > 0 && shift < linear.Norm(step) && s.predictedMerit(corrected) < s.predictedMerit(step) {
		step = corrected
	}
	copy(d, step)
	if s.subproblem.HasGrid() {
		s.snap(d)
	}
}

// snap changes d to the step that the gate would make of it.
func (s *Search) snap(d []float64) {
	s.task.Snap(s.surrogate.At(s.x, d))
	s.surrogate.StepTo(d, s.x)
}

// ensureDescent raises the penalty until a step toward feasibility is worth what it costs in the objective.
func (s *Search) ensureDescent() {
	const realProgress = 1e-3 // of the step's length
	y := s.surrogate.Predict(s.outputs, s.trial.step)
	centre := s.centre()
	if gain := s.merit.Violation(centre.Constraints) - s.merit.Violation(y[1:]); gain > realProgress*s.trial.length() {
		s.merit.Penalty = max(s.merit.Penalty, penaltyMargin*(y[0]-centre.F)/gain)
	}
}
