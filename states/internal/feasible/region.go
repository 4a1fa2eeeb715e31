// Package feasible finds points that meet constraints. Those on the variables alone cost nothing to compute, so a
// [Region] can project onto them, search the grid among them, and keep a task's evaluations inside them.
// [Minimax] looks for the least violation of any constraints.
package feasible

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// differenceStep is the move for a slope, as a share of the variable's size. Newton's method needs no more digits.
	differenceStep = 1e-7
	// maxEntries limits the Jacobian. A larger problem is treated as if no constraint were cheap.
	maxEntries = 1 << 20
)

// Region is the points that meet a task's cheap constraints. It numbers those constraints from 0.
type Region struct {
	task         *states.Task
	cheap        *problem.CheapConstraints
	inequalities int       // how many of them come before the equalities
	units        []float64 // in which distances are measured
	solver       qp.Solver
	affine       []*affine // for each constraint, nil unless it is linear; found when first needed
}

// NewRegion returns nil if the task has no cheap constraints, or too many.
func NewRegion(task *states.Task) *Region {
	if task.Cheap == nil || len(task.Cheap.Indexes)*task.Dimension() > maxEntries {
		return nil
	}
	r := &Region{task: task, cheap: task.Cheap, units: scale.Initial(task)}
	r.inequalities, _ = slices.BinarySearch(task.Cheap.Indexes, task.Inequalities)
	r.shrinkUnits()
	return r
}

// shrinkUnits tells a small quantity from a start that merely means "nearly 0". The unit becomes the move that changes
// some constraint by the size of all its terms, if that is less.
func (r *Region) shrinkUnits() {
	start := r.task.Start
	usual := slices.Clone(r.units)
	for i, v := range start {
		if v != 0 {
			r.units[i] = min(usual[i], math.Abs(v))
		}
	}
	values := r.values(start)
	jacobian := r.jacobian(start, values)
	for k, slopes := range jacobian {
		terms := math.Abs(values[k]) + r.terms(start, slopes)
		for i, slope := range slopes {
			if slope != 0 && terms > 0 && r.task.Step[i] == 0 {
				usual[i] = min(usual[i], max(math.Abs(start[i]), r.units[i]*terms/math.Abs(slope)))
			}
		}
	}
	r.units = usual
}

// Guards reports whether there is a measurement that the constraints protect.
func (r *Region) Guards() bool { return r != nil && r.cheap.Measured }

// HasSteps reports whether there is a region, and some variable is stepped.
func (r *Region) HasSteps() bool { return r != nil && slices.Max(r.task.Step) > 0 }

// Contains reports whether x meets the constraints, to within their tolerances.
func (r *Region) Contains(x []float64) bool { return r.met(x, r.values(x)) }

func (r *Region) values(x []float64) []float64 {
	values := make([]float64, len(r.cheap.Indexes))
	r.cheap.Evaluate(x, values)
	return values
}

func (r *Region) met(x, values []float64) bool {
	for k, value := range values {
		if !r.cheap.Met(k, x, value) {
			return false
		}
	}
	return true
}

func (r *Region) excess(k int, value float64) float64 {
	return r.task.Excess(r.cheap.Indexes[k], value)
}

// violation returns the largest excess, which is +Inf if a constraint has no value.
func (r *Region) violation(values []float64) (largest float64) {
	for k, value := range values {
		largest = max(largest, r.excess(k, value))
	}
	if math.IsNaN(largest) {
		return math.Inf(1)
	}
	return largest
}

// jacobian returns the change in each constraint for a move of one unit in each variable. It is 0 where there is none.
func (r *Region) jacobian(x, values []float64) linear.Matrix {
	jacobian := linear.Zeros(len(values), len(x))
	moved := slices.Clone(x)
	beside := make([]float64, len(values))
	for i, v := range x {
		step := max(differenceStep*r.units[i], differenceStep*differenceStep*1e3*math.Abs(v), r.task.Step[i])
		if r.task.Upper[i]-v < min(step, v-r.task.Lower[i]) {
			step = -step
		}
		moved[i] = linear.Clamp(v+step, r.task.Lower[i], r.task.Upper[i])
		r.cheap.Evaluate(moved, beside)
		for k, value := range values {
			if slope := (beside[k] - value) / (moved[i] - v) * r.units[i]; linear.Finite(slope) {
				jacobian[k][i] = slope
			}
		}
		moved[i] = v
	}
	return jacobian
}

// terms returns Σ|xᵢ·∂c/∂xᵢ| for a row of the Jacobian, which says how large the constraint's rounding is.
func (r *Region) terms(x, slopes []float64) (sum float64) {
	for i, slope := range slopes {
		sum += math.Abs(x[i] / r.units[i] * slope)
	}
	return sum
}

func (r *Region) distance(a, b []float64) (length float64) {
	for i, unit := range r.units {
		length = math.Hypot(length, (a[i]-b[i])/unit)
	}
	return length
}

// place returns x + t·d, where d is in units.
func (r *Region) place(x []float64, t float64, d []float64) []float64 {
	moved := make([]float64, len(x))
	for i, v := range x {
		moved[i] = v + t*d[i]*r.units[i]
	}
	return moved
}

// unitRow returns the row slopes·d + value <= 0, or = 0, with a normal of length 1. A constant has none.
func unitRow(slopes []float64, value float64, equal bool) (row qp.Row, ok bool) {
	length := linear.Norm(slopes)
	row = qp.Row{Normal: linear.Scale(make([]float64, len(slopes)), 1/length, slopes), Offset: value / length, Equal: equal}
	return row, linear.Finite(row.Offset) && linear.AllFinite(row.Normal)
}

// solveInBox minimises over the rows and the bounds, for a step from x in the given units. Since few bounds matter, it
// adds them as the step crosses them, and returns the rows with those. Entries past the variables have no bounds.
func solveInBox(solver *qp.Solver, d []float64, hessian *linear.Cholesky, gradient []float64, rows []qp.Row, box box) []qp.Row {
	added := make([]bool, 2*len(box.x))
	for count := -1; count < len(rows); {
		count = len(rows)
		solver.Minimize(d, hessian, gradient, rows, 0)
		for i, v := range box.x {
			for side, bound := range [...]float64{box.space.Lower[i], box.space.Upper[i]} {
				sign := float64(2*side - 1)
				if offset := sign * (v - bound) / box.units[i]; sign*d[i]+offset > 0 && !added[2*i+side] {
					added[2*i+side] = true
					rows = append(rows, qp.Row{Normal: make([]float64, len(d)), Offset: offset})
					rows[len(rows)-1].Normal[i] = sign
				}
			}
		}
	}
	return rows
}

// box is the bounds as a step from x sees them.
type box struct {
	space    *problem.Space
	x, units []float64
}
