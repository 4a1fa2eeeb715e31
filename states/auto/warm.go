package auto

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// Within this many scales, an answer is the earlier one that a changed limit or weight has moved a little.
	sameBasin = 0.2
	// Earlier runs have restarted if they went on to evaluate this many times n+1 points outside that.
	restartEvidence = 3
)

// recallBeginning gives a warm start the scales and the range of f of the run that led to it. Its own start may be
// at 0 or at the minimum, and says nothing of either.
func (s *Search) recallBeginning() {
	if !s.warm {
		return
	}
	for p := range s.task.Known(0) {
		if !p.Failed() {
			s.from.Merit = merit.New(s.task)
			s.from.Merit.Begin(p)
			s.from.Scales = scale.Initial(s.task.From(p.X))
			break
		}
	}
	if s.lent.Scales != nil {
		s.from.Scales = slices.Clone(s.lent.Scales)
		s.from.Frame = s.lent.Frame
	}
}

// wasRestartedBefore reports whether earlier runs have closed in on about this answer, and then looked elsewhere in
// vain. Their restarts then stand for this run's, unless the user has asked for a number of them.
func (s *Search) wasRestartedBefore() bool {
	if s.task.Reused() == 0 || s.history.rounds != 1 || s.options.restarts != math.MaxInt || !s.merit.Feasible(s.best()) {
		return false
	}
	inside := 0
	outside := 0
	for p := range s.task.Known(0) {
		if scale.MaxDistance(p.X, s.best().X, s.scales) < sameBasin {
			inside++
		} else if inside > s.budget(1) {
			outside++
		}
	}
	return outside >= s.budget(restartEvidence) && outside > s.history.firstCost/2
}
