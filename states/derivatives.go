package states

import "github.com/fsmrun/fsmrun/problem"

// restricted returns derivatives with respect to the free variables only. spread puts those among all n.
func restricted(whole *problem.Derivatives, n int, free []int, spread func(into, x []float64) []float64) *problem.Derivatives {
	if whole == nil {
		return nil
	}
	part := &problem.Derivatives{Linear: whole.Linear}
	if whole.Gradient != nil {
		part.Gradient = func(output int, x, gradient []float64) error {
			all := make([]float64, n)
			err := whole.Gradient(output, spread(nil, x), all)
			pick(gradient[:0], all, free)
			return err
		}
	}
	if whole.Hessian != nil {
		part.Hessian = func(output int, x, hessian []float64) error {
			all := make([]float64, n*n)
			err := whole.Hessian(output, spread(nil, x), all)
			hessian = hessian[:0]
			for _, i := range free {
				hessian = pick(hessian, all[i*n:], free)
			}
			return err
		}
	}
	return part
}
