package gradient

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/derivative"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// minSine is the angle below which a vector counts as lying in a plane.
	minSine = 1e-12
	// slackRounding is the fraction of a row's terms that may be left of its slack on the constraint itself.
	slackRounding = 1e-14
	none          = -1
)

// row is a constraint aᵀx ≤ b or aᵀx = b, or the tangent of one. It is divided by a power of ten that puts its
// largest coefficient between 1 and 10, so that one tolerance suits every row.
type row struct {
	normal   []float64
	length   float64 // of the normal
	unit     float64 // that power of ten
	equality bool
	slack    float64 // b − aᵀx
	active   bool
}

// bound is the row of one bound: side·x[variable] ≤ side·value.
type bound struct {
	variable    int
	side, value float64
}

// region is the task's constraints as rows, followed by its bounds.
type region struct {
	rows        []row
	constraints int
	bounds      []bound
}

func newRegion(task *states.Task) *region {
	r := &region{constraints: task.Inequalities + task.Equalities}
	add := func(equality bool) []float64 {
		normal := make([]float64, task.Dimension())
		r.rows = append(r.rows, row{normal: normal, length: 1, unit: 1, equality: equality})
		return normal
	}
	for k := range r.constraints {
		add(k >= task.Inequalities)
	}
	for i := range task.Dimension() {
		for _, b := range [...]bound{{i, -1, task.Lower[i]}, {i, 1, task.Upper[i]}} {
			if linear.Finite(b.value) {
				r.bounds = append(r.bounds, b)
				add(false)[i] = b.side
			}
		}
	}
	return r
}

// linearise takes the normals from an iterate's gradients.
func (r *region) linearise(iterate *derivative.Iterate) {
	for k := range r.constraints {
		row := &r.rows[k]
		gradient := iterate.Jacobian[1+k]
		row.unit = 1
		if largest := linear.MaxNorm(gradient); largest > 0 {
			const nearlyOne = 1 + 1e-6 // a coefficient of 1 may come out just below it from differences
			row.unit = math.Pow(10, math.Floor(math.Log10(largest*nearlyOne)))
		}
		floats.ScaleTo(row.normal, 1/row.unit, gradient)
		row.length = linear.Norm(row.normal)
	}
}

// slackAt returns the slack of row k at an evaluated point, in the user's units.
func (r *region) slackAt(p *problem.Point, k int) float64 {
	if k < r.constraints {
		return -p.Constraints[k]
	}
	b := r.bounds[k-r.constraints]
	return b.side * (b.value - p.X[b.variable])
}

// measure finds each row's slack at an evaluated point, and whether it is active.
func (r *region) measure(p *problem.Point, tolerance float64) {
	for k := range r.rows {
		row := &r.rows[k]
		terms := 0.0
		for i, a := range row.normal {
			terms += math.Abs(a * p.X[i])
		}
		row.slack = r.slackAt(p, k) / row.unit
		row.active = row.equality || row.slack <= tolerance+slackRounding*terms
	}
}

// ratio returns how many times the direction fits before a row that is not exempt stops it, and that row.
// An active row stops it at once; of several, the first is named.
func (r *region) ratio(direction []float64, exempt func(k int) bool) (reach float64, blocker int) {
	reach = math.Inf(1)
	blocker = none
	threshold := minSine * linear.Norm(direction)
	for k, row := range r.rows {
		if exempt(k) {
			continue
		}
		rate := floats.Dot(row.normal, direction)
		if row.equality {
			rate = math.Abs(rate)
		}
		switch {
		case rate <= threshold*row.length:
		case row.active:
			return 0, k
		case row.slack/rate < reach:
			reach = row.slack / rate
			blocker = k
		}
	}
	return reach, blocker
}

// report puts the multiplier of a row among those of the user's constraints, in the user's units.
func (r *region) report(multipliers []float64, k int, value float64) {
	if k < r.constraints {
		multipliers[k] = value / r.rows[k].unit
	}
}
