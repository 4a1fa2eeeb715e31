package bundle

import (
	"fmt"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// These values are our own choice.
const (
	minStep = 1e-11 // relative to each variable's size
	// Within this many of the finest differences of a kink, too many of them straddle it.
	kinkResolution = 30.0
	// The search has stalled when 10 + 2n iterations gain less than a fraction of each of their predicted reductions.
	minPatience  = 10
	stalledRatio = 0.01
)

// history has a record for each iteration since the descent began or the centre jumped.
type history []record

// record is enough of a centre to give its merit under any penalty, and the predicted reduction of its step.
type record struct{ f, violation, predicted float64 }

// stalled reports whether that many iterations, which have come to the given merit, achieved next to nothing.
func (h history) stalled(iterations int, rho, merit float64) bool {
	if len(h) <= iterations {
		return false
	}
	lately := h[len(h)-1-iterations:]
	actual := lately[0].f + rho*lately[0].violation - merit
	return !slices.ContainsFunc(lately, func(r record) bool { return actual >= stalledRatio*r.predicted })
}

// Check ends the descent when the predicted reduction is negligible, or when many steps have achieved none of theirs.
func (s *Search) Check() engine.Event {
	s.history = append(s.history, record{s.centre.F, s.penalty.violation(s.centre), s.step.predicted})
	patience := minPatience + 2*len(s.step.d)
	small := s.stepIsNegligible()
	switch {
	case !small && !s.unsolved && !s.history.stalled(patience, s.penalty.rho, s.penalty.merit(s.centre)):
		return engine.Done
	case s.leapt: // in so sharp a valley, the steps can collapse long before its end
		s.endLeap()
		return Doubtful
	case s.unsolved:
		return s.run.Stop(merit.Stalled, "the gradients are too large or too badly scaled to compute a step from")
	case small && s.line.failed:
		return s.run.Stop(merit.Blocked, failsAheadMessage)
	case small:
		return s.run.Stop(merit.Converged, "the gradients around the point predict no further improvement")
	}
	return s.run.Stop(merit.Stalled, fmt.Sprintf("%d steps achieved almost none of the improvement that the gradients predicted", patience))
}

func (s *Search) stepIsNegligible() bool {
	end := s.frame.Place(s.run.Batch(1)[0].X, s.centre.X, 1, s.step.d)
	return !(s.step.predicted > 0) || scale.MaxDistance(end, s.centre.X, s.run.Scales) < minStep ||
		s.step.predicted <= s.minReduction() && s.run.Merit.Feasible(s.centre)
}

// minReduction returns the reduction that is not worth a step, or that lies too near a kink for the finest difference.
func (s *Search) minReduction() float64 {
	return max(s.run.Merit.Negligible(s.centre.F), kinkResolution*minDifference*s.steepness)
}
