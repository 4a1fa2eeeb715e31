package feasible

import (
	"math"
	"math/rand/v2"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// A constraint is taken for linear if it is so, to this share of its terms, at this many points drawn far and near.
const (
	linearTolerance = 1e-7
	linearChecks    = 16
)

// affine is a linear constraint, as its value at the task's start and its change for each unit of each variable.
type affine struct {
	value  float64
	slopes []float64
}

// linearForms returns the form of each constraint, or nil for one that is not linear.
func (r *Region) linearForms() []*affine {
	if r.affine != nil {
		return r.affine
	}
	start := r.task.Start
	values := r.values(start)
	for k, slopes := range r.jacobian(start, values) {
		r.affine = append(r.affine, &affine{values[k], slopes})
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range linearChecks {
		x := r.draw(start, random)
		for k, value := range r.values(x) {
			if form := r.affine[k]; form != nil && !r.agrees(form, x, value) {
				r.affine[k] = nil
			}
		}
	}
	return r.affine
}

func (r *Region) agrees(form *affine, x []float64, value float64) bool {
	move := make([]float64, len(x))
	for i, unit := range r.units {
		move[i] = (x[i] - r.task.Start[i]) / unit
	}
	size := math.Abs(form.value) + r.terms(x, form.slopes) + r.terms(r.task.Start, form.slopes)
	return math.Abs(form.value+linear.Dot(form.slopes, move)-value) <= linearTolerance*size
}
