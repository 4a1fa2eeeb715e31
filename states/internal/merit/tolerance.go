package merit

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
)

// DefaultTolerance leaves f good to about ten digits, and a smooth minimum's place to about five.
const DefaultTolerance = 1e-10

const (
	// Where f tends to 0, a change is judged against this fraction of its variation. The variation counts only up to
	// a limit, so that a start that is absurdly high does not make the end careless.
	floorFraction = 1e-3
	maxVariation  = 1e3
	// A few operations' rounding errors, relative to f.
	rounding = 0x1p-50

	// A point beats another by this many negligible changes, but by no more digits than the tolerance needs.
	marginInNegligibles = 1e4
	coarsestMargin      = 1e-6
	marginInRoundings   = 16
	// Or, in noise, by this many standard deviations.
	marginInNoise = 3
	// The feasibility tolerance can explain a gain of this fraction of f, or of its variation.
	maxBorrowed = 1e-3
)

// Begin notes the value from which gains are counted. Only the first point that did not fail has an effect.
func (m *Merit) Begin(p *problem.Point) {
	if math.IsNaN(m.first) && !p.Failed() {
		m.first = p.F
	}
}

// Variation returns the range of f that the search has to do with: how far it has come, unless that was limited.
func (m *Merit) Variation(f float64) float64 {
	if math.IsNaN(m.first) {
		return 0
	}
	return min(math.Abs(m.first-f), m.limit)
}

// LimitVariation notes that the objective varies only by so much around the value f. The digits of the answer then
// do not depend on how bad the start was.
func (m *Merit) LimitVariation(f, variation float64) {
	const deepest = 1e-6 // so that an objective that levels off is not followed for ever
	m.limit = min(m.limit, max(variation, deepest*min(m.Variation(f), maxVariation)))
}

// Size returns what a change from f is relative to. That is |f|, unless most of it is a constant, or it is near 0.
func (m *Merit) Size(f float64) float64 {
	variation := m.Variation(f)
	return min(math.Abs(f), variation) + floorFraction*min(variation, maxVariation)
}

// Negligible returns the size of a change from f that is too small to pursue.
func (m *Merit) Negligible(f float64) float64 { return m.Tolerance*m.Size(f) + rounding*math.Abs(f) }

// Resolution returns the least fall from f that is neither negligible nor within the noise.
func (m *Merit) Resolution(f float64) float64 { return max(m.Negligible(f), marginInNoise*m.Noise) }

// Margin returns the least fall from f that makes a point a better answer, not just a more exact or a luckier one.
func (m *Merit) Margin(f float64) float64 {
	relative := max(m.Tolerance, min(marginInNegligibles*m.Tolerance, coarsestMargin))
	return max(relative*m.Size(f)+marginInRoundings*rounding*math.Abs(f), marginInNoise*m.Noise)
}
