package model

import "github.com/fsmrun/fsmrun/engine"

// Fit adapts the coordinates when that is due, and fits the models to the points.
//
// Deprecated: Use [Search.UpdateBasis] and [Search.FitModels].
func (s *Search) Fit() engine.Event {
	s.UpdateBasis()
	return s.FitModels()
}

// Try evaluates the step, moves if it is better, and sets the radius by how well the models foresaw it.
//
// Deprecated: Use [Search.TryStep], [Search.Retry], [Search.Rate], [Search.Accept] and [Search.AcceptInNoise].
func (s *Search) Try() engine.Event {
	if s.TryStep() == Failed {
		s.Retry()
	}
	switch s.Rate() {
	case Failed:
		return Failed
	case Noisy:
		s.AcceptInNoise()
		return Missed
	}
	return s.Accept()
}

// Probe looks for a kink along the step that went uphill.
//
// Deprecated: Nest a chart on [Search.BeginProbe] and [Search.EndProbe].
func (s *Search) Probe() engine.Event {
	p := s.BeginProbe()
	undecided := p.Mirror() == engine.Done
	for undecided {
		undecided = p.Halve() == Unsure
	}
	return s.EndProbe(p)
}
