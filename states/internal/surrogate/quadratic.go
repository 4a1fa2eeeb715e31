package surrogate

import (
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// Quadratic is the model of one output, less its value at the centre.
type Quadratic struct {
	Gradient []float64
	Hessian  linear.Matrix // nil while the output looks linear
}

// Change returns what the step d adds to the value at the centre.
func (q *Quadratic) Change(d []float64) float64 { return linear.Dot(q.Gradient, d) + q.secondOrder(d) }

// secondOrder returns ½·dᵀ·Hessian·d, from the lower triangle.
func (q *Quadratic) secondOrder(d []float64) (sum float64) {
	for a, row := range q.Hessian {
		sum += d[a] * (linear.Dot(row[:a], d[:a]) + row[a]*d[a]/2)
	}
	return sum
}

// GradientAt writes the gradient after the step d into dst, and returns dst.
func (q *Quadratic) GradientAt(dst, d []float64) []float64 {
	if q.Hessian == nil {
		copy(dst, q.Gradient)
		return dst
	}
	return linear.Sum(dst, q.Gradient, 1, q.Hessian.Apply(dst, d))
}

// Local is a problem as quadratic models show it around a centre. Steps and derivatives are in the frame's coordinates.
// A [Set] keeps one up to date. A caller who minimises some function of the fitted outputs can fill in another.
type Local struct {
	merit.Frame
	Centre       *problem.Point
	Models       []Quadratic // of the objective, then of each of Centre.Constraints
	Inequalities int         // the first constraints; the rest are equalities
}

// Predict writes what the models expect of the objective and the constraints after the step d into y, and returns y.
func (l *Local) Predict(y, d []float64) []float64 {
	for o, q := range l.Models {
		y[o] = l.Centre.Output(o) + q.Change(d)
	}
	return y
}

// LagrangianHessian writes t times the Hessian of the Lagrangian with those multipliers into dst.
func (l *Local) LagrangianHessian(dst linear.Matrix, t float64, multipliers []float64) {
	dst.Clear()
	for o, q := range l.Models {
		weight := t
		if o > 0 {
			weight *= multipliers[o-1]
		}
		if q.Hessian != nil && weight != 0 {
			dst.AddScaled(weight, q.Hessian)
		}
	}
}

// Slope returns the length of the objective's gradient.
func (l *Local) Slope() float64 { return linear.Norm(l.Models[0].Gradient) }

// At writes the point that the step d leads to into x, and returns x.
func (l *Local) At(x, d []float64) []float64 { return l.Place(x, l.Centre.X, 1, d) }

// StepTo writes the step that leads to the point x into d, and returns d.
func (l *Local) StepTo(d, x []float64) []float64 { return l.Offset(d, x, l.Centre.X) }
