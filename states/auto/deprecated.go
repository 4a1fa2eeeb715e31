package auto

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/bundle"
	"github.com/fsmrun/fsmrun/states/cmaes"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/lbfgs"
	"github.com/fsmrun/fsmrun/states/mads"
	"github.com/fsmrun/fsmrun/states/model"
)

// This file keeps a flat chart working, in which each local method hands over to the next by its verdict.

// The verdicts by which the methods of a flat chart hand over.
//
// Deprecated: a [Descent] chooses its own methods.
const (
	Rough   engine.Event = "rough"
	Erratic engine.Event = "erratic"
)

// flat begins a descent, which may be one that settles the variables that are not held.
func (s *Search) flat() *Descent {
	if s.integers == nil {
		return s.BeginDescent()
	}
	s.descent = s.integers.BeginSettle()
	return s.descent
}

// handOver ends the turn, and the descent too unless its verdict calls for a method that is still to come.
func (s *Search) handOver(toCome ...engine.Event) engine.Event {
	d := s.descent
	d.EndTurn()
	switch next := d.Choose(); {
	case next == UseBundle && slices.Contains(toCome, Rough):
		return Rough
	case d.rough && next != Ended && next != Dropped && slices.Contains(toCome, Erratic):
		return Erratic
	case s.integers != nil:
		s.integers.EndSettle(d)
		s.EndIntegers(s.integers)
	default:
		s.EndDescent(d)
		if s.HasSteps() == engine.Yes {
			s.BeginIntegers()
		}
	}
	return Ended
}

// Large says whether the problem is too large for quadratic models.
//
// Deprecated: use [Descent.Choose].
func (s *Search) Large() engine.Event { return engine.Answer(tooLargeForModels(s.task)) }

// BeginModel starts the search on quadratic models.
//
// Deprecated: use [Descent.BeginModel].
func (s *Search) BeginModel() *model.Search { return s.flat().BeginModel() }

// EndModel reads why the models gave up, which says what to try next.
//
// Deprecated: use [Search.EndDescent].
func (s *Search) EndModel(*model.Search) engine.Event { return s.handOver(Rough, Erratic) }

// BeginLarge starts the search for many variables.
//
// Deprecated: use [Descent.BeginLBFGS].
func (s *Search) BeginLarge() *lbfgs.Search { return s.flat().BeginLBFGS() }

// EndLarge reads why that search gave up.
//
// Deprecated: use [Search.EndDescent].
func (s *Search) EndLarge(*lbfgs.Search) engine.Event { return s.handOver(Rough, Erratic) }

// BeginBundle starts the search along kinks.
//
// Deprecated: use [Descent.BeginBundle].
func (s *Search) BeginBundle() *bundle.Search { return s.descent.BeginBundle() }

// EndBundle reads why that search gave up.
//
// Deprecated: use [Search.EndDescent].
func (s *Search) EndBundle(*bundle.Search) engine.Event { return s.handOver(Erratic) }

// BeginSampling starts the search that needs no slopes.
//
// Deprecated: use [Descent.BeginCMAES].
func (s *Search) BeginSampling() *cmaes.Search { return s.descent.BeginCMAES() }

// EndSampling takes the best point of that search.
//
// Deprecated: use [Search.EndDescent].
func (s *Search) EndSampling(*cmaes.Search) engine.Event {
	s.handOver()
	return engine.Done
}

// Stepped says what is left to do about stepped variables.
//
// Deprecated: use [IntegerSearch.Stepped].
func (s *Search) Stepped() engine.Event {
	if s.integers == nil || s.last.verdict == merit.Known {
		return None
	}
	return s.integers.Stepped()
}

// Hold keeps the coarsest stepped variables where they are.
//
// Deprecated: use [IntegerSearch.Hold].
func (s *Search) Hold() engine.Event { return s.integers.Hold() }

// BeginPoll polls the stepped variables of the settled point.
//
// Deprecated: use [IntegerSearch.BeginPoll].
func (s *Search) BeginPoll() *mads.Search { return s.integers.BeginPoll() }

// EndPoll says whether the poll found a better point.
//
// Deprecated: use [IntegerSearch.EndPoll].
func (s *Search) EndPoll(part *mads.Search) engine.Event { return s.integers.EndPoll(part) }

// Hop moves one stepped variable to a neighbouring value.
//
// Deprecated: use [IntegerSearch.Hop].
func (s *Search) Hop() engine.Event {
	event := s.integers.Hop()
	s.EndIntegers(s.integers)
	return event
}
