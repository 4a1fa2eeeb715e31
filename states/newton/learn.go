package newton

import (
	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
)

// What versions 2, 4 and 5 of the multiplier method learn from a step, to do without third derivatives.

// minCurvature keeps the update of a multiplier's Hessian, which need not be definite, from dividing by nothing.
const minCurvature = 1e-10

// Broyden learns the Jacobian of the multipliers from their change.
func (m *Multiplier) Broyden() engine.Event {
	m.nextEstimate.multiplierJacobian.Set(m.estimate.multiplierJacobian)
	copy(m.multiplierPair.S, m.pair.S)
	floats.SubTo(m.multiplierPair.Y, m.nextEstimate.multipliers, m.estimate.multipliers)
	if hasMoved(m.multiplierPair, m.estimate.multiplierJacobian) {
		m.multiplierPair.Broyden(m.nextEstimate.multiplierJacobian)
	}
	return engine.Done
}

// UpdateH applies the inverse BFGS update. As published, it lets H turn indefinite.
func (m *Multiplier) UpdateH() engine.Event {
	floats.SubTo(m.pair.Y, m.nextGradient, m.gradient)
	if floats.Dot(m.pair.S, m.pair.Y) == 0 {
		return Skipped
	}
	m.pair.InverseBFGS(m.inverse)
	return Updated
}

// UpdateB applies the BFGS update to the Hessian of each multiplier.
func (m *Multiplier) UpdateB() engine.Event {
	for i, hessian := range m.multiplierHessians {
		floats.SubTo(m.pair.Y, m.nextEstimate.multiplierJacobian[i], m.estimate.multiplierJacobian[i])
		if floats.Dot(m.pair.S, m.pair.Y) > minCurvature && m.pair.Curvature(hessian) > minCurvature {
			m.pair.BFGS(hessian)
		}
	}
	return engine.Done
}
