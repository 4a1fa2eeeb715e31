package composite

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/expansion"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// The ratio of the real gain to the predicted one above which a step is fair, and is good.
	fairRatio = 0.25
	goodRatio = 0.7

	maxCorrections = 3
	// One step solves a linear fit, so one that takes more than this is ill-conditioned, and is left to the check.
	maxLinearSteps = 3
)

// Expand writes the formula out at the current point, and measures how strongly each variable acts on it.
func (s *Search) Expand() engine.Event {
	s.formula.expand(&s.sub.Expansion, s.run.Point.X, nil)
	if s.attempts.start == nil {
		s.beginAttempts()
	}
	s.exact.measure(s)
	if s.attemptIsOverdue() {
		return s.endAttempt(merit.Stalled, "")
	}
	return engine.Done
}

// Propose finds the step that is best for the expansion within the trust region.
func (s *Search) Propose() engine.Event {
	s.solveAt(s.run.Point, s.exact.axes(), s.exact.isLinear)
	s.predicted = s.updateMerit()
	s.exact.noteStep(s)
	if s.exact.isLinearFit() && s.run.Iterations >= maxLinearSteps {
		return TooShort
	}
	if !slices.Equal(s.trial.X, s.run.Point.X) && (s.predicted > s.exact.rounding || s.repairs()) {
		return Promising
	}
	return TooShort
}

// solveAt solves the subproblem at a point that has been expanded, in an ellipsoid with those semi-axes, and makes
// the trial the end of its step.
func (s *Search) solveAt(at *problem.Point, axes []float64, free []bool) {
	r := region{Frame: diagonalFrame(axes), centre: at.X, radius: 1, origin: make([]float64, len(axes)), free: free}
	s.sub.Seed(r.Basis, nil)
	s.sub.solve(r)
	s.trial.X = r.Place(linear.Resize(s.trial.X, len(axes)), at.X, 1, s.sub.step)
	s.task.Clip(s.trial.X)
}

// repairs reports whether the current point is not feasible, and the step should halve its violation.
func (s *Search) repairs() bool {
	m := s.run.Merit
	here := s.run.Point
	expected := linear.Sum(make([]float64, len(m.Weights)), here.Constraints, 1, s.sub.changes[1:])
	return !m.Feasible(here) && m.Violation(expected) < m.Violation(here.Constraints)/2
}

// Try evaluates the step.
func (s *Search) Try() engine.Event {
	s.task.Evaluate(&s.trial)
	s.exact.corrections = 0
	s.rate()
	if s.ratio < goodRatio && !s.trial.Failed() && s.canCorrect() {
		return Missed
	}
	return Paid
}

func (s *Search) rate() {
	s.ratio = s.gain(&s.trial) / s.predicted
	if !(s.predicted > s.exact.rounding) { // a repair whose worth is lost in the objective's rounding
		s.ratio = 0
		if s.trial.Violation < s.run.Point.Violation {
			s.ratio = fairRatio
		}
	}
}

func (s *Search) canCorrect() bool {
	return s.exact.separable() || s.run.Constrained() || s.sub.HasKinks()
}

// Correct takes a second step from the end of the first, and keeps it if it is better. In a fit that step moves only
// the linear parameters, to their best values for the others: this is Golub and Pereyra's variable projection.
// Otherwise it leads back onto the curved constraints and kinks that the first step left.
func (s *Search) Correct() engine.Event {
	s.exact.corrections++
	before := s.gain(&s.trial)
	s.correct()
	s.rate()
	if s.ratio < goodRatio && s.gain(&s.trial) > before/2 && before < 0 && s.exact.corrections < maxCorrections {
		return Again
	}
	return engine.Done
}

func (s *Search) correct() {
	first := s.trial.Clone()
	multipliers := slices.Clone(s.sub.multipliers)
	s.formula.expand(&s.sub.Expansion, first.X, nil)
	s.solveAt(first, s.exact.correctionAxes(s), s.exact.isLinear)
	copy(s.sub.multipliers, multipliers)
	if s.exact.separable() && -s.sub.changes[0] < min(-s.gain(first), math.Abs(first.F))/2 { // it cannot make up for the loss
		s.trial.Set(first)
		return
	}
	s.task.Evaluate(&s.trial)
	if !(s.gain(&s.trial) > s.gain(first)) {
		s.trial.Set(first)
	}
}

// Resize moves to the trial if it is better, and fits the trust region to how well its gain was foreseen.
func (s *Search) Resize() engine.Event {
	s.chooseOrder()
	s.exact.resize(s.ratio)
	if s.ratio > 0 {
		s.run.Point.Set(&s.trial)
	}
	return engine.Done
}

// chooseOrder switches to the other curvature if it would have foreseen the gain far better (Dennis, Gay and Welsch, 1981).
// A fit keeps to Gauss-Newton while its residuals fall fast.
func (s *Search) chooseOrder() {
	const fast = 0.2
	gain := s.gain(&s.trial)
	switch {
	case s.sub.IsFit() && gain > fast*math.Abs(s.run.Point.F):
		s.sub.order = expansion.GaussNewton
	case math.Abs(gain-s.exact.otherPredicted) < math.Abs(gain-s.predicted)/2:
		s.sub.order = !s.sub.order
	}
}
