package lbfgs

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// These values are our own choice.
const (
	// A small predicted reduction is believed only if the last actual one was at most this many times the tolerance.
	actualOverTolerance = 10.0
	// A step shorter than this fraction of the finite differences is below what they can resolve.
	minStepInDifferences = 1e-3
)

// Start evaluates the start, unless it was handed over.
func (s *Search) Start() engine.Event { return s.run.Open() }

// Scatter looks for a point that does not fail.
func (s *Search) Scatter() engine.Event { return s.run.Scatter() }

// Slope finds the gradient of the augmented Lagrangian by finite differences, in batches.
func (s *Search) Slope() engine.Event {
	s.gradient.measure(s.run, s.lagrangian.estimate(s.run.Point.Constraints), s.firstSquares)
	if s.firstSquares != nil {
		return Unpriced
	}
	return engine.Done
}

// Weigh gives each constraint its first penalty, from the gradients that have just been measured.
func (s *Search) Weigh() engine.Event {
	if s.firstSquares != nil {
		s.lagrangian.initialise(s.run.Point.Constraints, s.firstSquares, max(s.firstLength(), s.run.Radius))
	}
	s.firstSquares = nil
	return engine.Done
}

// firstLength is the length of a step that moves each variable by the radius.
func (s *Search) firstLength() float64 {
	return s.run.Radius * math.Sqrt(float64(len(s.gradient.continuous)))
}

// Direct updates the memory, and finds the quasi-Newton direction in the variables that no bound holds.
func (s *Search) Direct() engine.Event {
	at := s.run.Point
	s.memory.update(s.gradient.values)
	s.gradient.findFree(s.free, s.run.Task.Space, at.X)
	s.memory.twoLoop(s.line.direction, s.gradient.values, s.free, s.firstLength())
	s.predicted = -linear.Dot(s.gradient.values, s.line.direction) / 2
	switch tolerance := max(s.negligible(), s.lagrangian.innerTolerance(at.Constraints)); {
	case s.gradient.flat || !linear.Finite(s.predicted):
		return Stuck
	case s.predicted <= 0 || s.predicted <= tolerance && s.actual <= actualOverTolerance*tolerance:
		return Settled
	}
	return engine.Done
}

func (s *Search) negligible() float64 { return s.run.Merit.Negligible(s.run.Point.F) }

// Try makes Armijo's test on the full step.
func (s *Search) Try() engine.Event {
	s.line.begin()
	return better(s.line.tryArmijo(1, s.gradient.values))
}

// Backtrack makes Armijo's test on a shorter step.
func (s *Search) Backtrack() engine.Event {
	switch length := scale.MaxDistance(s.line.trial.X, s.run.Point.X, s.run.Scales); {
	case s.predicted <= s.negligible() && math.Abs(s.line.high.phi) <= actualOverTolerance*s.negligible(): // in noise, only the first holds
		return Settled
	case length < minStepInDifferences*s.gradient.step() || s.line.high.alpha == 0:
		return Stuck
	}
	return better(s.line.tryArmijo(backtrackFactor*s.line.high.alpha, s.gradient.values))
}

// Extend tries twice as far.
func (s *Search) Extend() engine.Event { return better(s.line.tryDouble()) }

func better(lower bool) engine.Event {
	if lower {
		return Better
	}
	return NoBetter
}

// Move ends the line search with a parabolic interpolation, and moves to its lowest point.
func (s *Search) Move() engine.Event {
	s.line.interpolate()
	s.memory.remember(s.line.stepTo(&s.line.lowest), s.gradient.values)
	s.actual = -s.line.best.phi
	s.run.Point.Set(&s.line.lowest)
	return engine.Done
}

// Limit counts the iteration, and answers whether it was the last one allowed or the objective seems unbounded.
func (s *Search) Limit() engine.Event { return s.run.Limit() }

// Widen takes the next scheme of finite differences. After the last, the search ends.
func (s *Search) Widen() engine.Event {
	if s.gradient.scheme+1 == len(schemes) {
		return s.run.Stop(s.whyStuck())
	}
	s.gradient.scheme++
	if s.gradient.scheme > 1 || !linear.Finite(s.predicted) {
		s.memory.forget() // its pairs came from gradients that were noise
	}
	s.memory.dropStep()
	return engine.Done
}

func (s *Search) whyStuck() (merit.Verdict, string) {
	switch {
	case s.gradient.allFailed:
		return merit.Blocked, "the evaluations around the point fail"
	case s.gradient.flat:
		return merit.Flat, "the points nearby all have the same value, so there is no gradient to follow"
	case s.line.failed:
		return merit.Blocked, "the evaluations in the direction of descent fail"
	}
	return merit.Rough, "no step along the estimated gradient improves the objective; it may be noisy or have a kink here"
}

// Reprice is the outer iteration of the method of multipliers. It ends the search at a Karush-Kuhn-Tucker point,
// and else updates the multipliers and the penalties.
func (s *Search) Reprice() engine.Event {
	at := s.run.Point
	complementary := s.lagrangian.dualityGap(at.Constraints) <= s.run.Merit.Margin(at.F)+math.SmallestNonzeroFloat64
	if s.run.Merit.Feasible(at) && complementary && s.predicted <= actualOverTolerance*s.negligible() {
		return s.run.Stop(merit.Converged, "the gradient predicts no further improvement")
	}
	if !s.lagrangian.update(at.Constraints, s.run.Task.Tolerance) {
		return s.run.Stop(merit.Stalled, "larger penalties no longer bring the point closer to meeting the constraints")
	}
	s.memory.dropStep()
	s.actual = math.Inf(1)
	return engine.Done
}

// Walk is a coordinate search on the stepped variables. A descent that follows begins afresh.
func (s *Search) Walk() engine.Event {
	s.gradient.scheme = 0
	s.actual = math.Inf(1)
	s.lagrangian.restart()
	s.memory.forget()
	return s.run.Walk()
}
