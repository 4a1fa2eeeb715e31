package bundle

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// These values are our own choice. A ratio is a step's actual reduction of the merit over its predicted one.
const (
	// The first step is this many radii long.
	firstLength = 5.0
	// A step aims at a kink. A random perturbation that costs this much of the ratio puts it on one side.
	perturbation = 5e-4
	// A step is extended above the first ratio and shortened below the second, within limits on its multiple.
	goodRatio = 0.7
	badRatio  = -2.0
	maxAlpha  = 1e3
	minAlpha  = 1e-3
	// A step whose ratio is this near to 1 needs no new cut, so many times in a row.
	accurateRatio  = 0.15
	maxSkippedCuts = 3
)

const failsAheadMessage = "the evaluations in the direction of descent fail"

// Start evaluates the start, unless it was handed over.
func (s *Search) Start() engine.Event { return s.run.Open() }

// Scatter looks for a point that does not fail.
func (s *Search) Scatter() engine.Event { return s.run.Scatter() }

// Test begins a descent. It checks near the centre that the function is smooth enough for finite differences.
func (s *Search) Test() engine.Event {
	if len(s.step.d) == 0 {
		return s.run.Stop(merit.Converged, "no neighbour on the grid is better")
	}
	s.beginDescent()
	points := collinearPoints(s.run, s.frame, math.Ldexp(firstOffset*s.run.Radius, -2*s.failedTests))
	s.run.Task.EvaluateAll(points)
	if slices.ContainsFunc(points, (*problem.Point).Failed) {
		s.failedTests = (s.failedTests + 1) % maxTests
		if s.failedTests > 0 {
			return Failed
		}
		return s.run.Stop(merit.Blocked, "the evaluations around the point fail")
	}
	s.failedTests = 0
	s.line.chooseOffLine(points[0])
	switch noisy, flat := smoothness(points); {
	case noisy:
		return s.run.Stop(merit.Noisy, "the values are too noisy for finite differences; try the machine auto or cmaes")
	case flat:
		return s.run.Stop(merit.Flat, "the points nearby all have the same value, so there is no gradient to follow; try the machine auto or cmaes")
	}
	return engine.Done
}

// Cut finds the gradients at the point just tried, as one batch, and adds that linearisation to the bundle.
func (s *Search) Cut() engine.Event {
	rows := jacobian(s.run, s.line.chosen, differenceStep(s.step.predicted, s.steepness))
	if rows == nil {
		return s.run.Stop(merit.Blocked, failsAheadMessage)
	}
	s.bundle.add(s.run, s.frame, s.line.chosen, rows)
	return engine.Done
}

// Learn updates the metric by BFGS, and the Hessian of the newest cut's smooth piece. The first cut sets the scales.
func (s *Search) Learn() engine.Event {
	if len(s.bundle.cuts) == 1 {
		s.penalty.begin(s.bundle.newest())
		s.step.predicted = s.penalty.unit*s.step.length + s.penalty.rho*s.penalty.violation(s.centre)
		s.metric.reset(s.penalty.unit / (firstLength * s.step.length))
		return engine.Done
	}
	s.metric.fitPiece(&s.bundle)
	s.metric.update(&s.bundle, s.penalty.multipliers)
	return engine.Done
}

// Propose solves the subproblem: it minimises the cutting-plane model plus the proximal term.
func (s *Search) Propose() engine.Event {
	s.penalty.relax()
	predicted, ok := s.subproblem.propose(s.step)
	// Standing still predicts 0, so a reduction well below that shows that rounding has beaten the solver.
	s.unsolved = !ok || predicted < -s.run.Merit.Margin(s.centre.F)-solverError*s.step.predicted
	if !s.unsolved {
		s.step.predicted = predicted
		s.step.length = linear.Norm(s.step.d)
		_, s.steepness = s.bundle.active()
	}
	return engine.Done
}

// Try evaluates the step, and compares its actual reduction with the predicted one.
func (s *Search) Try() engine.Event {
	slope := linear.Norm(s.bundle.newest().gradients[0]) + s.step.predicted/s.step.length
	if s.run.Constrained() {
		slope += s.penalty.rho
	}
	for i := range s.step.d {
		s.step.d[i] += perturbation * s.step.predicted / slope * s.run.Task.Random.NormFloat64()
	}
	s.line.begin()
	s.ratio = s.ratioAt(s.line.chosen)
	switch lostToViolation := s.penalty.rho * s.penalty.violation(s.line.chosen) / s.step.predicted; {
	case s.ratio < goodRatio && lostToViolation > 1-goodRatio:
		return Outside
	case s.ratio > goodRatio:
		return Good
	}
	return fairOrBad(s.ratio)
}

func (s *Search) ratioAt(p *problem.Point) float64 {
	return s.penalty.reduction(s.centre, p) / s.step.predicted
}

func fairOrBad(ratio float64) engine.Event {
	if ratio >= badRatio {
		return Fair
	}
	return Bad
}

// Correct tries a second-order correction, which bends the step along the constraints.
func (s *Search) Correct() engine.Event {
	if d := s.subproblem.correct(s.step, s.line.chosen); d != nil {
		p := s.run.Batch(1)[0]
		s.frame.Place(p.X, s.centre.X, 1, d)
		s.run.Task.Evaluate(p)
		if ratio := s.ratioAt(p); ratio > s.ratio {
			s.line.chosen.Set(p)
			s.ratio = ratio
		}
	}
	return fairOrBad(s.ratio)
}

// Extend tries twice as far, but not further out of the constraints, where the penalty may be too low to hold it.
func (s *Search) Extend() engine.Event {
	further := s.line.next(2)
	if !(s.ratioAt(&further.Point) > s.ratioAt(s.line.chosen)) || further.Violation > max(s.centre.Violation, s.line.chosen.Violation) {
		return Fair
	}
	s.line.choose(further)
	if further.alpha > maxAlpha {
		return Fair
	}
	return Good
}

// Backtrack tries half as far: a cut from much higher up would say little about the function near the centre.
func (s *Search) Backtrack() engine.Event {
	s.line.choose(s.line.next(0.5))
	if s.line.alpha <= minAlpha {
		return Fair
	}
	return fairOrBad(s.ratioAt(s.line.chosen))
}

// Move takes a serious step if the chosen point is lower than the centre, and else a null step. It rescales the metric.
func (s *Search) Move() engine.Event {
	s.metric.rescale(s.ratio, s.line.alpha)
	if s.ratioAt(s.line.chosen) > 0 {
		s.centre.Set(s.line.chosen)
	}
	active, _ := s.bundle.active()
	accurate := active >= 2 && s.line.alpha == 1 && math.Abs(s.ratio-1) < accurateRatio && !s.run.Constrained()
	if accurate && s.skippedCuts < maxSkippedCuts {
		s.skippedCuts++
	} else {
		s.skippedCuts = 0
	}
	return engine.Done
}

// Limit counts the iteration, and answers whether it was the last one allowed or the objective seems unbounded.
func (s *Search) Limit() engine.Event { return s.run.Limit() }

// Foreseen answers whether the cuts predicted the last step along a kink so well that a new one would add nothing.
func (s *Search) Foreseen() engine.Event { return engine.Answer(s.skippedCuts > 0) }

// Walk is a coordinate search on the stepped variables.
func (s *Search) Walk() engine.Event {
	s.endLeap()
	return s.run.Walk()
}
