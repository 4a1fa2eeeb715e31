package expr

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

var (
	errNoValue      = errors.New("the expression has no finite value at this point")
	errNoDerivative = errors.New("the expression has no finite derivative at this point")
)

// Differentiable reports whether [Model.Gradient] and [Model.Hessian] may be used.
func (m *Model) Differentiable() bool {
	return m.inputs == 0 && m.checker.operations <= MaxDifferentiated
}

// Gradient computes the first derivatives of one output.
func (m *Model) Gradient(output int, x, gradient []float64) error {
	return m.differentiate(output, x, gradient, len(m.variables), (*tape).gradient)
}

// Hessian computes the second derivatives of one output, by rows.
func (m *Model) Hessian(output int, x, hessian []float64) error {
	return m.differentiate(output, x, hessian, len(m.variables)*len(m.variables), (*tape).hessian)
}

func (m *Model) differentiate(output int, x, into []float64, size int, read func(*tape, []float64)) error {
	if output < 0 || output > m.outputs() || len(x) != len(m.variables) || len(into) != size {
		return fmt.Errorf("derivatives need an output from 0 to %d, a point of length %d and a result of length %d",
			m.outputs(), len(m.variables), size)
	}
	r := m.recorders.Get().(*recorder)
	defer m.recorders.Put(r)
	r.reset()
	copy(r.memory, x)
	m.recordDefinitions(r)
	result := m.recordOutput(r, output)
	if notFinite(result.value) {
		return errNoValue
	}
	r.sweep(result.place)
	read(&r.tape, into)
	if slices.ContainsFunc(into, notFinite) {
		return errNoDerivative
	}
	return nil
}

func (m *Model) recordDefinitions(r *recorder) {
	for _, d := range m.definitions {
		defined := r.record(d.node)
		r.memory[d.slot] = defined.value
		r.places[d.slot] = defined.place
	}
}

func (m *Model) recordOutput(r *recorder, output int) (result taped) {
	switch {
	case output > 0:
		return r.difference(m.outputAt(output - 1))
	case m.objective != nil:
		return r.record(m.objective)
	}
	for i := range m.residuals {
		residual := r.difference(&m.residuals[i])
		result = r.apply(plus, result, r.apply(times, residual, residual))
	}
	return result
}

func (m *Model) outputAt(i int) *output {
	for _, group := range m.groups() {
		if i < len(group) {
			return &group[i]
		}
		i -= len(group)
	}
	return nil
}

func (r *recorder) difference(o *output) taped {
	o.enter(r.memory)
	return r.apply(minus, r.record(o.left), r.record(o.right))
}

func notFinite(value float64) bool { return !(math.Abs(value) <= math.MaxFloat64) }
