package problem

import "slices"

// Derivatives returns the problem's own derivatives, or nil if it has none. Those of the objective have the sign of a
// [Point]'s F, and a panic in one comes back as an error.
func (g *Gate) Derivatives() *Derivatives {
	given := g.box.Derivatives
	if given == nil {
		return nil
	}
	guarded := &Derivatives{Gradient: g.guard(given.Gradient), Hessian: g.guard(given.Hessian)}
	if len(given.Linear) == g.box.Outputs() {
		guarded.Linear = given.Linear
	}
	return guarded
}

func (g *Gate) guard(derive func(output int, x, into []float64) error) func(int, []float64, []float64) error {
	if derive == nil {
		return nil
	}
	return func(output int, x, into []float64) (err error) {
		defer panicAsError(&err)
		clear(into)
		err = derive(output, slices.Clone(x), into)
		if sign := g.signOf(output); sign < 0 {
			for i := range into {
				into[i] *= sign
			}
		}
		return err
	}
}
