package newton

import (
	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/states/internal/derivative"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// plainWeight is what λ = −ρc makes of the penalty: Ψ = f + 3ρ/2·cᵀc.
const plainWeight = 3

// estimate is a point with its multipliers, and holds the formulas for Ψ (Cardoso's 5.25 to 5.36).
// g and F are the derivatives of f; J and Cᵢ are those of the constraints c.
type estimate struct {
	*derivative.Iterate
	hessians           []linear.Matrix // F, then the Cᵢ
	normals            linear.Matrix   // J
	gram               linear.Matrix   // J·Jᵀ
	gramFactor         linear.Cholesky
	multipliers        []float64     // λ
	residual           []float64     // g − Jᵀλ
	lagrangian         linear.Matrix // F − Σ λᵢCᵢ
	multiplierJacobian linear.Matrix // the version's Jacobian of λ
}

func newEstimate(iterate *derivative.Iterate) *estimate {
	normals := iterate.Jacobian[1:]
	m := len(normals)
	n := len(iterate.X)
	hessians := make([]linear.Matrix, 1+m)
	for output := range hessians {
		hessians[output] = linear.Zeros(n, n)
	}
	multiplierJacobian := linear.Zeros(m, n)
	multiplierJacobian.AddDiagonal(1) // where Broyden's updates start
	return &estimate{
		Iterate: iterate, hessians: hessians,
		normals: normals, gram: linear.Zeros(m, m), multipliers: make([]float64, m), residual: make([]float64, n),
		lagrangian: linear.Zeros(n, n), multiplierJacobian: multiplierJacobian,
	}
}

// fitMultipliers finds the λ that makes g − Jᵀλ shortest. It fails if the rows of J are dependent.
func (e *estimate) fitMultipliers() bool {
	for i := range e.normals {
		e.normals.Apply(e.gram[i], e.normals[i])
	}
	if !e.gramFactor.FactorizeSafely(e.gram, 0) {
		return false
	}
	e.normals.Apply(e.multipliers, e.Gradient())
	e.gramFactor.Solve(e.multipliers, e.multipliers)
	copy(e.residual, e.Gradient())
	e.normals.MulTransAdd(e.residual, -1, e.multipliers)
	return true
}

// differentiate finds the Hessian of the Lagrangian and the Jacobian of λ, as far as the version uses them.
func (e *estimate) differentiate(v version) {
	e.lagrangian.Set(e.hessians[0])
	if v == quadraticPenalty {
		return
	}
	curved := v != pseudoNewton // which takes every Cᵢ as 0
	if curved {
		for i, multiplier := range e.multipliers {
			e.lagrangian.AddScaled(-multiplier, e.hessians[1+i])
		}
	}
	if v == newtonBroyden {
		return
	}
	for i := range e.normals {
		e.lagrangian.Apply(e.multiplierJacobian[i], e.normals[i])
		if curved {
			e.hessians[1+i].MulAdd(e.multiplierJacobian[i], 1, e.residual)
		}
	}
	columns := e.multiplierJacobian.Transposed()
	for _, column := range columns {
		e.gramFactor.Solve(column, column)
	}
	e.multiplierJacobian.Set(columns.Transposed())
}

func (e *estimate) merit(v version, rho float64) float64 {
	c := e.Constraints
	if v == quadraticPenalty {
		return e.F + plainWeight*rho/2*floats.Dot(c, c)
	}
	return e.F - floats.Dot(c, e.multipliers) + rho/2*floats.Dot(c, c)
}

func (e *estimate) gradient(into []float64, v version, rho float64) {
	if v == quadraticPenalty {
		copy(into, e.Gradient())
		e.normals.MulTransAdd(into, plainWeight*rho, e.Constraints)
		return
	}
	copy(into, e.residual)
	e.multiplierJacobian.MulTransAdd(into, -1, e.Constraints)
	e.normals.MulTransAdd(into, rho, e.Constraints)
}

// hessian builds the version's matrix, with approximations of the Hessians of the multipliers.
func (e *estimate) hessian(into linear.Matrix, v version, rho float64, multiplierHessians []linear.Matrix) {
	into.Set(e.lagrangian)
	if v == quadraticPenalty {
		rho *= plainWeight
	}
	for i, c := range e.Constraints {
		normal := e.normals[i]
		into.AddOuter(rho, normal, normal)
		if v != quadraticPenalty {
			into.AddOuter(-1, normal, e.multiplierJacobian[i])
			into.AddOuter(-1, e.multiplierJacobian[i], normal)
		}
		if v != pseudoNewton {
			into.AddScaled(rho*c, e.hessians[1+i])
		}
	}
	for i, hessian := range multiplierHessians {
		into.AddScaled(-e.Constraints[i], hessian)
	}
}
