package auto

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/bundle"
	"github.com/fsmrun/fsmrun/states/cmaes"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/lbfgs"
	"github.com/fsmrun/fsmrun/states/model"
)

const (
	// Above these numbers of variables, a part's own time or memory is out of proportion.
	mostForModel  = 100
	mostForBundle = 300

	sampleWidth     = 3.0 // of the first generation, in radii of the part before
	sampleAllowance = 60  // times n+1 evaluations
)

// Many says whether there are too many variables for quadratic models.
func (s *Search) Many() engine.Event { return engine.Answer(s.leg.Task.Dimension() > mostForModel) }

// BeginModel starts the search on quadratic models.
func (s *Search) BeginModel() *model.Search {
	if s.lattice.base != nil {
		return model.Continue(s.leg, nil)
	}
	return model.Continue(s.leg, s.history.minima)
}

// EndModel reads why the models gave up, which says what to try next.
func (s *Search) EndModel(part *model.Search) engine.Event {
	if s.leg = part.Handover(); s.lattice.base == nil {
		s.lattice.guide = part
		if s.history.rounds == 0 {
			s.scales = s.leg.Scales
		}
	}
	return s.take(part.Report())
}

// BeginLarge starts the search for many variables.
func (s *Search) BeginLarge() *lbfgs.Search { return lbfgs.Continue(s.leg) }

// EndLarge is [Search.EndModel] for that search.
func (s *Search) EndLarge(part *lbfgs.Search) engine.Event { return s.take(part.Report()) }

// BeginBundle starts the search along kinks.
func (s *Search) BeginBundle() *bundle.Search { return bundle.Continue(s.leg) }

// EndBundle is [Search.EndModel] for that search.
func (s *Search) EndBundle(part *bundle.Search) engine.Event { return s.take(part.Report()) }

// BeginSampling starts the search that needs no slopes, as a trial.
func (s *Search) BeginSampling() *cmaes.Search {
	s.leg.Radius *= sampleWidth
	s.sampling = trial{s.leg.Start.Clone(), s.task.Requests() + sampleAllowance*(len(s.leg.Scales)+1)}
	return cmaes.Continue(s.leg)
}

// EndSampling takes the best point of that search.
func (s *Search) EndSampling(part *cmaes.Search) engine.Event {
	s.leg.Start, s.sampling = part.Report().Point, trial{}
	return engine.Done
}

// take notes where a part stopped, and returns what its verdict calls for.
func (s *Search) take(report merit.Report) engine.Event {
	s.leg.Start, s.verdict = report.Point, report.Verdict
	s.unbounded = s.unbounded || s.verdict == merit.Unbounded
	switch s.verdict {
	case merit.Rough, merit.Stalled, merit.Noisy, merit.Flat, merit.Blocked:
		s.history.rough = true
		if s.verdict == merit.Rough && len(s.leg.Scales) <= mostForBundle {
			return Rough
		}
		return Erratic
	}
	return Ended
}
