package newton

import (
	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/states/internal/derivative"
	"github.com/fsmrun/fsmrun/states/internal/matrix"
)

// plainWeight is what λ = −ρc makes of the penalty: Ψ = f + 3ρ/2·cᵀc.
const plainWeight = 3

// estimate is a point with its multipliers, and holds the formulas for Ψ (Cardoso's 5.25 to 5.36).
// g and F are the derivatives of f; J and Cᵢ are those of the constraints c.
type estimate struct {
	*derivative.Site
	hessians    []matrix.Matrix // F, then the Cᵢ
	normals     matrix.Matrix   // J
	gram        matrix.Matrix   // J·Jᵀ, factored
	multipliers []float64       // λ
	residual    []float64       // g − Jᵀλ
	lagrangian  matrix.Matrix   // F − Σ λᵢCᵢ
	slopes      matrix.Matrix   // the version's Jacobian of λ
}

func newEstimate(site *derivative.Site) *estimate {
	normals := site.Jacobian.From(1)
	m := normals.Rows
	n := normals.Cols
	hessians := make([]matrix.Matrix, 1+m)
	for output := range hessians {
		hessians[output] = matrix.New(n, n)
	}
	return &estimate{
		Site: site, hessians: hessians,
		normals: normals, gram: matrix.New(m, m), multipliers: make([]float64, m), residual: make([]float64, n),
		lagrangian: matrix.New(n, n), slopes: matrix.Identity(m, n), // where Broyden's updates start
	}
}

// fitMultipliers finds the λ that makes g − Jᵀλ shortest. It fails if the rows of J are dependent.
func (e *estimate) fitMultipliers() bool {
	for i := range e.normals.Rows {
		e.normals.Product(e.gram.Row(i), e.normals.Row(i))
	}
	if !e.gram.Factor() {
		return false
	}
	e.normals.Product(e.multipliers, e.Gradient())
	e.gram.SolveFactored(matrix.Column(e.multipliers))
	copy(e.residual, e.Gradient())
	e.normals.AddRows(e.residual, -1, e.multipliers)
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
			e.lagrangian.Add(-multiplier, e.hessians[1+i])
		}
	}
	if v == newtonBroyden {
		return
	}
	for i := range e.normals.Rows {
		e.lagrangian.Product(e.slopes.Row(i), e.normals.Row(i))
		if curved {
			e.hessians[1+i].AddProduct(e.slopes.Row(i), 1, e.residual)
		}
	}
	e.gram.SolveFactored(e.slopes)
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
		e.normals.AddRows(into, plainWeight*rho, e.Constraints)
		return
	}
	copy(into, e.residual)
	e.slopes.AddRows(into, -1, e.Constraints)
	e.normals.AddRows(into, rho, e.Constraints)
}

// hessian builds the version's matrix, with bends standing for the Hessians of the multipliers.
func (e *estimate) hessian(into matrix.Matrix, v version, rho float64, bends []matrix.Matrix) {
	into.Set(e.lagrangian)
	if v == quadraticPenalty {
		rho *= plainWeight
	}
	for i, c := range e.Constraints {
		normal := e.normals.Row(i)
		into.AddOuter(rho, normal, normal)
		if v != quadraticPenalty {
			into.AddOuter(-1, normal, e.slopes.Row(i))
			into.AddOuter(-1, e.slopes.Row(i), normal)
		}
		if v != pseudoNewton {
			into.Add(rho*c, e.hessians[1+i])
		}
	}
	for i, bend := range bends {
		into.Add(-e.Constraints[i], bend)
	}
}
