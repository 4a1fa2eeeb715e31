package bundle

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
)

// Pace marks the trail, and watches for slow, steady progress along a valley. After a leap, it judges that.
func (s *Search) Pace() engine.Event {
	t := &s.trail
	t.iterations++
	switch {
	case t.origin != nil && (t.settled(s.step.predicted) || s.step.predicted <= s.minReduction()):
		return s.judgeLeap()
	case t.origin != nil || t.stages() < 1:
		return engine.Done
	}
	t.mark(s.centre)
	if t.creeps(max(s.step.predicted, s.minReduction())) {
		t.factor = firstLeap
		return Creeping
	}
	return engine.Done
}

func (s *Search) judgeLeap() engine.Event {
	t := &s.trail
	gain := s.penalty.reduction(t.origin, s.centre)
	if gain > successfulLeap*t.expected {
		t.mark(s.centre)
		t.origin = nil
		t.factor = leapGrowth
		s.leapt = true
		return Creeping
	}
	s.endLeap()
	if gain < 0 {
		return Overshot
	}
	return engine.Done
}

// Leap extrapolates the path of the centre, although that may be uphill, to descend from there.
func (s *Search) Leap() engine.Event {
	p := s.run.Batch(1)[0]
	length := s.trail.leap(p.X)
	s.run.Task.Evaluate(p)
	if p.Failed() {
		p = s.trail.origin
	}
	s.jumpTo(p)
	s.step.predicted = max(s.trail.expected, s.penalty.reduction(p, s.trail.origin))
	s.step.length = stepAfterLeap * length
	s.metric.reset(s.step.predicted / (s.step.length * s.step.length))
	return engine.Done
}

// endLeap forgets the trail, and goes back if a leap has left the centre higher than it was.
func (s *Search) endLeap() {
	if lowest := s.trail.lowest(s.centre); lowest != s.centre {
		s.jumpTo(lowest)
	}
	s.trail.forget()
}

// jumpTo puts the centre, and the next cut, at a point that no step led to.
func (s *Search) jumpTo(p *problem.Point) {
	s.centre.Set(p)
	s.line.chooseOffLine(p)
	s.history = nil
}
