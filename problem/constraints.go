package problem

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"sync"

	"github.com/fsmrun/fsmrun/problem/internal/expr"
)

// CheapConstraints are the constraints that depend on the variables alone. Computing them is not an evaluation.
type CheapConstraints struct {
	// Indexes are their places in a [Point]'s Constraints, in rising order.
	Indexes []int
	// Evaluate computes them at x, and leaves x as it is. One that has no value there is NaN.
	Evaluate func(x, values []float64)
	// Met reports whether the i-th of them counts as met when it has that value at x.
	Met func(i int, x []float64, value float64) bool
	// Measured is whether the problem also has a measurement that they protect, such as a program. It is false if the
	// whole problem is a formula.
	Measured bool
}

// AllMet reports whether x meets them all.
func (c *CheapConstraints) AllMet(x []float64) bool {
	values := make([]float64, len(c.Indexes))
	c.Evaluate(x, values)
	for i, value := range values {
		if !c.Met(i, x, value) {
			return false
		}
	}
	return true
}

// Cheap returns the constraints that depend on the variables alone, or nil if none is known to.
func (g *Gate) Cheap() *CheapConstraints {
	form := g.form
	if len(form.cheap) == 0 {
		return nil
	}
	return &CheapConstraints{
		Indexes: form.cheap, Evaluate: form.evaluateCheap, Measured: form.stated == nil || len(g.split.Outputs) > 0,
		Met: func(i int, x []float64, value float64) bool {
			excess := g.tolerances.excess(form.cheap[i], value)
			return excess <= g.tolerances.allowed(form.cheap[i], x, excess)
		},
	}
}

// form is what is known of a black box's constraints besides their values. The zero value knows nothing.
type form struct {
	cheap         []int
	evaluateCheap func(x, values []float64)
	stated        *expr.Constraints // nil unless the problem was given as text
}

// formOf ties a form to the Evaluate function that it describes, since a caller may put another in its place.
type formOf struct {
	evaluate Evaluator
	get      func() form
}

func (b BlackBox) formGetter() func() form {
	if b.form == nil || reflect.ValueOf(b.Evaluate) != reflect.ValueOf(b.form.evaluate) {
		return func() form { return form{} }
	}
	return b.form.get
}

func (b BlackBox) withForm(get func() form) BlackBox {
	b.form = &formOf{b.Evaluate, get}
	return b
}

// statedForm examines a model only when a run first asks.
func statedForm(model *expr.Model) func() form {
	return sync.OnceValue(func() form {
		stated := model.Constraints()
		return form{stated.Cheap, stated.EvaluateCheap, stated}
	})
}

// withCheap adds constraints that are Go functions of the variables, each kind after the black box's own.
func (b BlackBox) withCheap(inequalities, equalities []Func) (BlackBox, error) {
	functions := slices.Concat(inequalities, equalities)
	switch {
	case len(functions) == 0:
		return b, nil
	case slices.ContainsFunc(functions, func(f Func) bool { return f == nil }):
		return b, errors.New("one of the problem's cheap constraints is nil")
	case b.formGetter()().evaluateCheap != nil:
		return b, errors.New("the problem's BlackBox states its own constraints, so add the cheap ones there")
	}
	own := b
	b.Inequalities += len(inequalities)
	b.Equalities += len(equalities)
	b.Derivatives = nil
	var f form
	for i := range functions {
		if i < len(inequalities) {
			f.cheap = append(f.cheap, own.Inequalities+i)
		} else {
			f.cheap = append(f.cheap, own.Inequalities+own.Equalities+i)
		}
	}
	f.evaluateCheap = func(x, values []float64) {
		for i, function := range functions {
			values[i] = valueOrNaN(function, x)
		}
	}
	insert := func(x, y []float64) {
		y = y[:own.Outputs()]
		for i, k := range f.cheap {
			y = slices.Insert(y, 1+k, valueOrNaN(functions[i], x)) // in place, as y has the room
		}
	}
	return b.WithSplit(own.Split().followedBy(insert, own.Outputs())).withForm(func() form { return f }), nil
}

// followedBy returns a split that computes its own outputs into the front of y, and then lets finish complete y.
func (s Split) followedBy(finish func(x, y []float64), outputs int) Split {
	own := s
	if own.Formula != nil {
		s.Formula = func(x, raw, y []float64) {
			own.Formula(x, raw, y[:outputs])
			finish(x, y)
		}
		return s
	}
	s.Measure = func(ctx context.Context, x, y []float64) error {
		if err := own.Measure(ctx, slices.Clone(x), y[:outputs]); err != nil {
			return err
		}
		finish(x, y)
		return nil
	}
	return s
}

func valueOrNaN(f Func, x []float64) float64 {
	value, err := containedCall(f, slices.Clone(x))
	if err != nil {
		return math.NaN()
	}
	return value
}

func containedCall(f Func, x []float64) (_ float64, err error) {
	defer panicAsError(&err)
	return f(x)
}

// constraintText quotes constraint k, or names it by its place if the problem has no text.
func (g *Gate) constraintText(k int) string {
	switch {
	case g.form.stated != nil:
		return g.form.stated.Text(k)
	case k < g.box.Inequalities:
		return fmt.Sprintf("g%d(x) <= 0", k+1)
	}
	return fmt.Sprintf("h%d(x) == 0", k-g.box.Inequalities+1)
}
