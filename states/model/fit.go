package model

import "github.com/fsmrun/fsmrun/engine"

const (
	roundingOfValue = 0x1p-50
	tiny            = 1e-300 // keeps a divisor from being 0
	slopeShare      = 0.1
)

// Fit updates the coordinates when that is due, and fits the models to the points.
func (s *Search) Fit() engine.Event {
	if s.iterations%max(s.n/2, 2) == 1 {
		shift := 0.0
		if s.constrained() || s.walled() {
			shift = slopeShare * s.surrogate.Slope() / s.radius
		}
		s.preconditioner.UpdateBasis(s.surrogate, s.multipliers, shift, s.scales)
	}
	s.iterations++
	s.surrogate.Fit(s.radius)
	return engine.Done
}
