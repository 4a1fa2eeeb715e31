package expr

import (
	"math"

	"github.com/fsmrun/fsmrun/problem/autodiff"
)

// Recorder returns the function that writes the objective and every constraint on one tape, with their squares and
// kinks. It is nil for a model that is too large.
func (c *Constraints) Recorder() autodiff.Recorder {
	m := c.model
	if m.checker.operations > MaxDifferentiated {
		return nil
	}
	return m.recordAll
}

func (m *Model) recordAll(x, inputs []float64, tape *autodiff.Tape) {
	r := m.recorders.Get().(*recorder)
	defer m.recorders.Put(r)
	copy(r.memory, x)
	copy(r.memory[len(x):], inputs)
	tape.Reset(x, inputs)
	own := r.entries
	r.entries = tape.Operations
	r.showsKinks = true
	m.recordDefinitions(r)
	for output := range 1 + len(m.inequalities) + len(m.equalities) {
		tape.Outputs = append(tape.Outputs, r.placed(m.recordOutput(r, output)))
	}
	tape.Operations = r.entries
	r.entries = own
	r.showsKinks = false
}

// placed gives a constant a place of its own.
func (r *recorder) placed(a taped) place {
	if a.place == 0 {
		return r.push(autodiff.Leaf, a.value, 0, 0, slopes{})
	}
	return a.place
}

// function writes a call whose value is y. Where kinks are shown, each way to spell a square or abs is written alike.
func (r *recorder) function(name string, y float64, a, b taped, s slopes) taped {
	isPower := func(exponent float64) bool { return name == "pow" && b.place == 0 && b.value == exponent }
	switch operand := r.entries[a.place]; {
	case !r.showsKinks:
	case name == "-" || isPower(1):
		return r.result(autodiff.Affine, y, a, b, s)
	case name == "abs":
		return r.abs(y, a)
	case isPower(2):
		return r.square(y, a)
	case (name == "sqrt" || isPower(0.5)) && operand.Kind == autodiff.Square:
		return r.abs(y, r.at(operand.A))
	case name == "hypot" && y < math.Sqrt(math.MaxFloat64):
		sum := r.apply(plus, r.apply(times, a, a), r.apply(times, b, b))
		return r.result(autodiff.Smooth, y, sum, taped{}, functions["sqrt"].slopes(sum.value, 0, y))
	case name == "mod":
		return r.result(autodiff.Affine, y, a, r.jump(0, a, b), slopes{a: 1, b: 1})
	}
	return r.result(autodiff.Smooth, y, a, b, s)
}

func (r *recorder) at(p place) taped { return taped{r.entries[p].Value, p} }

func (r *recorder) abs(y float64, a taped) taped {
	return r.result(autodiff.Abs, y, a, taped{}, slopes{a: math.Copysign(1, a.value)})
}

func (r *recorder) square(y float64, a taped) taped {
	if operand := r.entries[a.place]; operand.Kind == autodiff.Abs {
		a = r.at(operand.A)
	}
	return r.result(autodiff.Square, y, a, taped{}, slopes{a: 2 * a.value, aa: 2})
}

// kink writes the min or max of a and b, whose value is y.
func (r *recorder) kink(name string, y float64, a, b taped) taped {
	if a.place == 0 && b.place == 0 {
		return taped{value: y}
	}
	kind := autodiff.Max
	if name == "min" {
		kind = autodiff.Min
	}
	first := truth(y == a.value)
	return taped{y, r.push(kind, y, r.placed(a), r.placed(b), slopes{a: first, b: 1 - first})}
}

// jump writes a value that is constant between jumps, which depend on a and b.
func (r *recorder) jump(y float64, a, b taped) taped {
	if !r.showsKinks {
		return taped{value: y}
	}
	return r.result(autodiff.Step, y, a, b, slopes{})
}

// step writes a comparison, a logical operation or an element of data whose index depends on the variables.
func (r *recorder) step(n *node) taped {
	result := taped{value: n.eval(r.memory)}
	if r.showsKinks {
		for _, arg := range n.args {
			result = r.jump(result.value, result, r.record(arg))
		}
	}
	return result
}

// chosen notes that a value was picked by a condition or an index, if that depends on the variables.
func (r *recorder) chosen(a taped, by *node) taped {
	if !r.showsKinks || by.degree == constant {
		return a
	}
	return r.result(autodiff.Branch, a.value, a, r.record(by), slopes{a: 1})
}
