package filter

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/direct"
	"github.com/fsmrun/fsmrun/states/internal/scale"
	"github.com/fsmrun/fsmrun/states/restore"
)

// Which inner run comes next.
const (
	Optimality  engine.Event = "optimality"
	Feasibility engine.Event = "feasibility"
	Tightening  engine.Event = "tightening"
)

// Each tightening leaves this share of the violation that was allowed.
const tighteningFactor = 0.1

// phases is the state of the inner runs, which take over when the filter has rejected a whole set.
type phases struct {
	inner          direct.InnerRun
	reached        []float64 // where the next inner run starts, or where the last one ended
	reachedF       float64
	cutShort       bool
	innerF, innerH int // the evaluations that they have spent on f and on h
}

// Phase picks the inner run. The thesis goes by the last rejected point, and the tightening variant by the centre.
func (s *Search) Phase() engine.Event {
	switch {
	case s.pivot().Measure == 0:
		return Optimality
	case s.variant == tightening:
		return Tightening
	}
	return Feasibility
}

func (s *Search) pivot() *direct.Record {
	if s.variant == tightening || s.trial.Failed() {
		return &s.centre
	}
	return &s.trial
}

// origin returns where an inner run starts: at the end of the previous one, if that belongs to the same phase.
func (s *Search) origin() []float64 {
	if s.reached != nil {
		return s.reached
	}
	return s.pivot().X
}

// Tighten lowers h_max to well below the centre's violation. The entries above it stay.
func (s *Search) Tighten() engine.Event {
	s.ceiling = tighteningFactor * min(s.ceiling, s.centre.Measure)
	return engine.Done
}

// MinimiseH starts the inner machine on the violation alone.
func (s *Search) MinimiseH() engine.Instance {
	return s.inner.Start(s.task.Inner, s.task.Minimizing(s.h).From(s.origin()))
}

// MinimisedH takes that run's result. The tightening variant goes on from it to lower f.
func (s *Search) MinimisedH() engine.Event {
	s.reached = s.inner.Result()
	s.innerH += s.inner.Requests()
	if s.variant == tightening {
		return Optimality
	}
	return engine.Done
}

// MinimiseF starts the inner machine on the objective.
func (s *Search) MinimiseF() engine.Instance {
	inner := s.task.Inner
	from := s.origin()
	if s.variant == thesis {
		// The thesis says neither of these, but its tables need both. A machine without that limit runs in full.
		from = s.task.Start
		if once, err := inner.Settings.With("max_iterations", "1"); err == nil {
			inner.Settings = once
		}
	}
	return s.inner.Start(inner, s.task.Minimizing(s.objective).From(from))
}

func (s *Search) objective(p *problem.Point) float64 {
	if s.variant == tightening && s.h(p) > s.ceiling {
		return math.Inf(1)
	}
	return p.F
}

// MinimisedF takes that run's result.
func (s *Search) MinimisedF() engine.Event {
	s.reached = s.inner.Result()
	s.reachedF = s.inner.Value()
	s.cutShort = s.inner.WasCutShort()
	s.innerF += s.inner.Requests()
	if s.variant == tightening {
		s.innerH += s.inner.Requests()
	}
	return engine.Done
}

// Settled asks whether the tightening variant's inner runs came back to a feasible centre. They would only do so again.
func (s *Search) Settled() engine.Event { return engine.Answer(s.isSettled()) }

func (s *Search) isSettled() bool {
	return s.variant == tightening && s.reached != nil && s.centre.Violation <= s.task.Tolerance && s.isSmall(s.innerProgress())
}

// innerProgress returns how far the inner runs ended from the centre, in x and in f.
func (s *Search) innerProgress() (move, change float64) {
	return scale.RelativeDistance(s.reached, s.centre.X), math.Abs(s.reachedF - s.centre.F)
}

// Recentre moves to where the inner runs ended, whether or not the filter will take that point, which is tried next.
func (s *Search) Recentre() engine.Event {
	s.centre.X = append(s.centre.X[:0], s.reached...)
	s.centre.Fail() // until it is evaluated
	s.reached = nil
	s.index = 0
	return engine.Done
}

// JustOutside asks whether the tightening variant would lack a good feasible answer only by a small violation.
func (s *Search) JustOutside() engine.Event {
	return engine.Answer(s.variant == tightening && s.need.Arises(&s.front.choice().Point))
}

// Restore begins to take the filter's choice onto its constraints.
func (s *Search) Restore() *restore.Search { return restore.NewSearch(s.task, &s.front.choice().Point) }
