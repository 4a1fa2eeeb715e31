package auto

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/model"
)

// BeginModel starts the search on quadratic models.
func (s *Search) BeginModel() *model.Search {
	if s.lattice.holding {
		return model.Continue(s.leg, nil)
	}
	return model.Continue(s.leg, s.history.minima)
}

// EndModel reads why the models gave up, which says what to try next.
func (s *Search) EndModel(part *model.Search) engine.Event {
	s.leg = part.Handover()
	s.take(part.Report())
	if s.verdict == merit.Grid {
		return Grid
	}
	return Ended
}

// take notes where a part stopped, and why.
func (s *Search) take(report merit.Report) {
	s.leg.Start, s.verdict = report.Point, report.Verdict
	s.unbounded = s.unbounded || s.verdict == merit.Unbounded
}
