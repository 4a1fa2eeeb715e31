package feasible

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

// stiffness is the weight on the squares of the linear equalities. It changes no feasible point's value, but makes the
// search pay at once for a choice that the later variables will have to make up for.
const stiffness = 100

// goal says what a search of the grid looks for. Its models are for a step in units from the centre.
type goal struct {
	centre       []float64
	objective    *quadratic
	inequalities []*quadratic    // models of the measured ones
	tried        map[string]bool // by gridKey
	slack        float64         // by which each cheap constraint may be broken
	count, nodes int
}

// relaxation is the goal's minimum without the grid. At any point that meets the linear constraints, the objective
// exceeds that minimum by a sum of terms that are never negative: a square for each variable, given those before it,
// and each multiplier times the slack of its bound or inequality. So a partial sum bounds a whole branch.
type relaxation struct {
	optimum      []float64
	value        float64
	order        []int         // the variables as they are chosen: the stepped ones, and then the continuous ones
	stepped      int           // how many are stepped
	factor       linear.Matrix // lower triangular, in that order; the squares are those of factor·(d - optimum)
	reducedCosts []float64     // of each variable's move from the optimum, for the bound that it is at
	rows         []qp.Row      // the linear constraints, with their multipliers
}

// relax returns nil if the model is too badly conditioned.
func (r *Region) relax(g goal) *relaxation {
	n := len(g.centre)
	exact, guiding := r.rowsFor(g)
	x := &relaxation{optimum: make([]float64, n), reducedCosts: make([]float64, n)}
	rows := solveInBox(&r.solver, x.optimum, g.objective.convexify(), g.objective.gradient,
		slices.Concat(exact, guiding), box{&r.task.Space, g.centre, r.units})
	if slices.ContainsFunc(rows, func(row qp.Row) bool { return !(row.Value(x.optimum) < 1e-6) }) {
		if len(guiding) == 0 {
			return nil // even the relaxation has no solution
		}
		guiding = nil
		rows = solveInBox(&r.solver, x.optimum, g.objective.convexify(), g.objective.gradient, exact, box{&r.task.Space, g.centre, r.units})
	}
	x.value = g.objective.at(x.optimum)
	x.rows = rows[:len(exact)]
	for _, bound := range rows[len(exact)+len(guiding):] {
		linear.AddScaled(x.reducedCosts, -bound.Multiplier, bound.Normal)
	}
	r.chooseOrder(x)
	if !x.factorize(g.objective.hessian) {
		return nil
	}
	return x
}

// rowsFor returns the linear constraints, and the tangents of the other inequalities, which merely guide the search.
func (r *Region) rowsFor(g goal) (exact, guiding []qp.Row) {
	add := func(rows []qp.Row, slopes []float64, value float64, equal bool) []qp.Row {
		if row, ok := unitRow(slopes, value, equal); ok {
			return append(rows, row)
		}
		return rows
	}
	values := r.values(g.centre)
	jacobian := r.jacobian(g.centre, values)
	for k, form := range r.linearForms() {
		isEquality := k >= r.inequalities
		switch {
		case form == nil && !isEquality && g.tried != nil:
			guiding = add(guiding, jacobian[k], values[k], false)
		case form == nil:
		case isEquality && g.slack > 0:
			exact = add(exact, form.slopes, values[k]-g.slack, false)
			exact = add(exact, linear.Scale(jacobian[k], -1, form.slopes), -values[k]-g.slack, false)
		default:
			exact = add(exact, form.slopes, values[k]-g.slack, isEquality)
		}
	}
	for _, model := range g.inequalities {
		guiding = add(guiding, model.gradient, model.value, false)
	}
	return exact, guiding
}

// chooseOrder takes first the stepped variables that cost most to move, as they branch least.
func (r *Region) chooseOrder(x *relaxation) {
	var continuous []int
	for i, step := range r.task.Step {
		if step > 0 {
			x.order = append(x.order, i)
		} else {
			continuous = append(continuous, i)
		}
	}
	reducedCost := func(i int) float64 { return math.Abs(x.reducedCosts[i]) * r.task.Step[i] / r.units[i] }
	slices.SortStableFunc(x.order, func(a, b int) int { return cmp.Compare(reducedCost(b), reducedCost(a)) })
	x.stepped = len(x.order)
	x.order = append(x.order, continuous...)
}

// factorize finds the triangle whose row j has the variables up to the j-th, which is a Cholesky factor in reverse.
func (x *relaxation) factorize(hessian linear.Matrix) bool {
	n := len(x.order)
	stiffened := hessian.Clone()
	for _, row := range x.rows {
		if row.Equal {
			stiffened.AddOuter(stiffness, row.Normal, row.Normal)
		}
	}
	reversed := mat.NewSymDense(n, nil)
	for a, i := range x.order {
		for b, j := range x.order {
			reversed.SetSym(n-1-a, n-1-b, stiffened[i][j])
		}
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(reversed) {
		return false
	}
	upper := cholesky.RawU()
	x.factor = linear.Zeros(n, n)
	for a := range n {
		for b := range a + 1 {
			x.factor[a][b] = upper.At(n-1-a, n-1-b)
		}
	}
	return true
}
