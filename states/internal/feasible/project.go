package feasible

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

const (
	maxNewtonSteps = 60
	maxHalvings    = 12
	// Rounding leaves a constraint uncertain by this share of its terms.
	rounding = 0x1p-51
)

// projection is where a point lands on the region.
type projection struct {
	x       []float64
	ok      bool // x is in the region
	blocked bool // an inequality or a bound had a part in it
}

// project moves the continuous variables of x onto the region by Newton steps of least length. It goes on until only
// rounding is left, so that the result is a smooth function of x, and a program that checks a rule finds it kept.
func (r *Region) project(x []float64) projection {
	p := projection{x: x}
	values := r.values(x)
	for range maxNewtonSteps {
		if violation := r.violation(values); violation == 0 || math.IsInf(violation, 1) {
			break
		}
		next := r.newtonStep(&p, values)
		if next == nil {
			break
		}
		values = next
	}
	p.ok = r.met(p.x, values)
	return p
}

// newtonStep moves p closer and returns the values there, or nil if it can get no closer.
func (r *Region) newtonStep(p *projection, values []float64) []float64 {
	jacobian := r.continuousJacobian(p.x, values)
	rows, gap := r.linearise(p.x, values, jacobian)
	if gap == 0 {
		return nil
	}
	units := linear.Scale(make([]float64, len(r.units)), gap, r.units) // as the solver's tolerances are for offsets near 1
	for k := range rows {
		rows[k].Offset /= gap
	}
	d := make([]float64, len(p.x))
	rows = solveInBox(&r.solver, d, nil, nil, rows, box{&r.task.Space, p.x, units})
	p.blocked = p.blocked || slices.ContainsFunc(rows, func(row qp.Row) bool { return !row.Equal && row.Binds() })
	before := r.remoteness(values, jacobian)
	for halvings := range maxHalvings {
		x := r.place(p.x, math.Ldexp(gap, -halvings), d)
		if !r.task.Snap(x) {
			return nil
		}
		if next := r.values(x); r.remoteness(next, jacobian) < before {
			p.x = x
			return next
		}
	}
	return nil
}

func (r *Region) continuousJacobian(x, values []float64) linear.Matrix {
	jacobian := r.jacobian(x, values)
	for _, slopes := range jacobian {
		for i, step := range r.task.Step {
			if step > 0 {
				slopes[i] = 0
			}
		}
	}
	return jacobian
}

// linearise returns a row for each constraint that can be changed, and the distance to the farthest that is not yet
// met. The row of an inequality lies inside it by its rounding.
func (r *Region) linearise(x, values []float64, jacobian linear.Matrix) (rows []qp.Row, gap float64) {
	for k, value := range values {
		isEquality := k >= r.inequalities
		margin := rounding * r.terms(x, jacobian[k])
		isMet := math.Abs(value) <= margin
		if !isEquality {
			isMet = value <= 0
			value += margin
		}
		row, ok := unitRow(jacobian[k], value, isEquality)
		if !ok {
			continue
		}
		rows = append(rows, row)
		if !isMet {
			gap = max(gap, math.Abs(row.Offset))
		}
	}
	return rows, gap
}

// remoteness is the length of the violations when each is measured as a distance. It is NaN if one has no value.
func (r *Region) remoteness(values []float64, jacobian linear.Matrix) (length float64) {
	for k, value := range values {
		if slope := linear.Norm(jacobian[k]); slope > 0 || math.IsNaN(value) {
			length = math.Hypot(length, r.excess(k, value)/slope)
		}
	}
	return length
}

// offEqualities returns the shortest step, in units, that takes x from the equalities to where they have these values.
func (r *Region) offEqualities(x, values []float64) []float64 {
	var rows []qp.Row
	for k, slopes := range r.continuousJacobian(x, r.values(x)) {
		if row, ok := unitRow(slopes, -values[k], true); ok && k >= r.inequalities {
			rows = append(rows, row)
		}
	}
	d := make([]float64, len(x))
	r.solver.Minimize(d, nil, nil, rows, 0)
	return d
}
