package bundle

import (
	"fmt"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// A step must take this share off the violation, or else the price rises, at most so many times in an iteration.
	minRepair = 0.3
	maxRaises = 2
	// A violation below this share of the step is rounding.
	solverError = 1e-6

	shortestStep = 1e-11
	// Within this many of the finest differences of a kink, too many cuts straddle it.
	blur = 30.0
	// The search has stalled when so many iterations, and two for each variable, gain less than a share of the hope.
	minPatience  = 10
	stalledShare = 0.01
)

// Propose finds the step to the lowest point of the cuts, held short by the metric.
func (s *Search) Propose() engine.Event {
	s.penalty.relax()
	s.layPlanes()
	before := s.penalty.violation(s.centre().Constraints)
	rise, after, ok := s.solve(s.step)
	for raises := 0; ok && raises < maxRaises && s.repairsTooLittle(rise, before, after); raises++ {
		s.penalty.setPrice(priceRise * s.penalty.price)
		rise, after, ok = s.solve(s.step)
	}
	// Standing still promises 0, so a hope well below it shows that rounding has beaten the solver.
	hope := s.penalty.price*(before-after) - rise
	s.unsolved = !ok || hope < -s.run.Merit.Margin(s.centre().F)-solverError*s.hope
	if !s.unsolved {
		s.hope = hope
		s.length = linear.Norm(s.step)
		s.noteSteepest()
	}
	return engine.Done
}

// repairsTooLittle reports whether a step leaves too much violation, or gives most of what it repairs back in f.
func (s *Search) repairsTooLittle(rise, before, after float64) bool {
	return after > (1-minRepair)*before+solverError*linear.Norm(s.step) || before > after && rise > s.penalty.price*(before-after)/priceMargin
}

// Check ends the descent when the step promises next to nothing, or when many steps have kept none of their promise.
func (s *Search) Check() engine.Event {
	centre := s.centre()
	s.history = append(s.history, standing{centre.F, s.penalty.violation(centre.Constraints), s.hope})
	reach := scale.MaxDistance(s.frame.Place(s.run.Batch(1)[0].X, centre.X, 1, s.step), centre.X, s.run.Scales)
	small := !(s.hope > 0) || reach < shortestStep || s.hope <= s.minHope() && s.run.Merit.Feasible(centre)
	patience := minPatience + 2*len(s.step)
	futile := len(s.history) > patience && s.brokePromise(s.history[len(s.history)-1-patience:])
	switch {
	case !small && !futile && !s.unsolved:
		return engine.Done
	case s.leapt: // in so sharp a valley, the steps can collapse long before its end
		s.endLeap()
		return Doubtful
	case s.unsolved:
		return s.run.Stop(merit.Stalled, "the slopes are too large or too uneven for the arithmetic")
	case small && s.line.blocked:
		return s.run.Stop(merit.Blocked, "the evaluations ahead of the point fail")
	case small:
		return s.run.Stop(merit.Converged, "the tangent planes around the point promise no further gain")
	}
	return s.run.Stop(merit.Stalled, fmt.Sprintf("%d steps gained next to nothing of what the tangent planes promised", patience))
}

// minHope returns the gain that is not worth a step, or that lies too near a kink for the finest difference.
func (s *Search) minHope() float64 {
	return max(s.run.Merit.Negligible(s.centre().F), blur*finestDifference*s.steepest)
}

func (s *Search) brokePromise(lately []standing) bool {
	gain := lately[0].f + s.penalty.price*lately[0].violation - s.penalty.merit(s.centre())
	return !slices.ContainsFunc(lately, func(then standing) bool { return gain >= stalledShare*then.hope })
}
