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
	// Above these numbers of variables a part's own time is out of proportion. With constraints, models save more.
	maxForModel            = 64
	maxForConstrainedModel = 100
	maxForBundle           = 300
	maxHessianEntries      = 10_000_000

	sampleWidth     = 3.0 // of the first generation, in radii of the part before
	sampleAllowance = 30  // times n+1 evaluations
)

// Large says whether the problem is too large for quadratic models.
func (s *Search) Large() engine.Event {
	n := s.leg.Task.Dimension()
	constraints := len(s.merit.Weights)
	if constraints == 0 {
		return engine.Answer(n > maxForModel)
	}
	return engine.Answer(n > maxForConstrainedModel || constraints*n*n > maxHessianEntries)
}

func run[P part](s *Search, p P) P {
	s.running = p
	return p
}

// BeginModel starts the search on quadratic models.
func (s *Search) BeginModel() *model.Search { return run(s, model.Continue(s.leg)) }

// EndModel reads why the models gave up, which says what to try next.
func (s *Search) EndModel(part *model.Search) engine.Event {
	s.leg = part.Handover()
	s.round.atWall = part.AtWall()
	if s.lattice.base == nil {
		s.lattice.guide = part
		if s.history.rounds == 0 {
			s.scales = s.leg.Scales
		}
	}
	event := s.take(part.Report())
	if event == Erratic && s.verdict == merit.Noisy && s.merit.Noise > 0 && !s.merit.Terraced {
		return Rough // ripples look like noise to a model, but have slopes that bundle can follow to the bottom
	}
	return event
}

// BeginLarge starts the search for many variables.
func (s *Search) BeginLarge() *lbfgs.Search { return run(s, lbfgs.Continue(s.leg)) }

// EndLarge is [Search.EndModel] for that search.
func (s *Search) EndLarge(part *lbfgs.Search) engine.Event { return s.take(part.Report()) }

// BeginBundle starts the search along kinks.
func (s *Search) BeginBundle() *bundle.Search { return run(s, bundle.Continue(s.leg)) }

// EndBundle is [Search.EndModel] for that search.
func (s *Search) EndBundle(part *bundle.Search) engine.Event { return s.take(part.Report()) }

// BeginSampling starts the search that needs no slopes, as a trial.
func (s *Search) BeginSampling() *cmaes.Search {
	s.leg.Radius *= sampleWidth
	s.sampling = trial{s.leg.Start.Clone(), s.task.Requests() + sampleAllowance*(len(s.leg.Scales)+1)}
	return cmaes.Continue(s.leg)
}

// EndSampling takes the best point of that search. Unless it converged, the reason for sampling stays the verdict.
func (s *Search) EndSampling(part *cmaes.Search) engine.Event {
	report := part.Report()
	s.leg.Start = report.Point
	s.sampling = (trial{})
	if report.Verdict == merit.Converged && s.verdict != merit.Noisy {
		s.verdict = merit.Converged
	}
	return engine.Done
}

// take notes where a part stopped, and returns what its verdict calls for.
func (s *Search) take(report merit.Report) engine.Event {
	s.leg.Start = report.Point
	s.verdict = report.Verdict
	s.running = nil
	s.unbounded = s.unbounded || s.verdict == merit.Unbounded
	if s.round.repeats {
		s.verdict = merit.Known
	}
	switch s.verdict {
	case merit.Rough, merit.Stalled, merit.Noisy, merit.Flat, merit.Blocked:
		s.history.rough = true
		if s.verdict == merit.Noisy && s.round.trial.rival != nil {
			return Ended // sampling only polishes, which a restart that is behind does not deserve
		}
		if s.verdict == merit.Rough && len(s.leg.Scales) <= maxForBundle {
			return Rough
		}
		return Erratic
	}
	return Ended
}
