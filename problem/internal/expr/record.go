package expr

import (
	"math"

	"github.com/fsmrun/fsmrun/problem/autodiff"
)

// taped is a value and its place on the tape.
type taped struct {
	value float64
	place place
}

// recorder evaluates trees as their closures do, and writes on its tape each operation that depends on a variable.
type recorder struct {
	tape
	memory []float64
	places []place // of the slots
	// showsKinks makes it write the operations that derivatives do not need: both sides of min and max, and jumps.
	showsKinks bool
}

func newRecorder(m *Model) *recorder {
	slots := len(m.checker.memory)
	r := &recorder{tape: tape{variables: len(m.variables)}, memory: make([]float64, slots), places: make([]place, slots)}
	for i := range len(m.variables) + m.inputs {
		r.places[i] = place(1 + i)
	}
	return r
}

func (r *recorder) record(n *node) taped {
	switch {
	case n.degree == constant:
		return taped{value: n.eval(r.memory)}
	case n.kind == slotNode:
		return r.slot(n.slot)
	case n.kind == indexNode && n.array.data == nil:
		if i, ok := position(n.args[0].eval(r.memory), n.array.count); ok {
			return r.chosen(r.slot(n.array.first+i), n.args[0])
		}
	case n.kind == chainNode:
		total := r.record(n.args[0])
		for _, arg := range n.args[1:] {
			total = r.apply(arg.join, total, r.record(arg))
		}
		return total
	case n.kind == ifNode:
		return r.chosen(r.branch(n.args[0].eval(r.memory), n.args[1], n.args[2]), n.args[0])
	case n.kind == reduceNode:
		return r.reduce(n)
	case n.kind == callNode:
		return r.call(n)
	}
	return r.step(n)
}

func (r *recorder) slot(slot int) taped { return taped{r.memory[slot], r.places[slot]} }

func (r *recorder) apply(op operator, a, b taped) taped {
	y := op.apply(a.value, b.value)
	kind := autodiff.Affine
	switch {
	case op == times && a.place == b.place && r.showsKinks:
		return r.square(y, a)
	case op == times && a.place != 0 && b.place != 0:
		kind = autodiff.Product
	case op == over && b.place != 0:
		kind = autodiff.Quotient
	}
	return r.result(kind, y, a, b, op.slopes(a.value, b.value, y))
}

func (r *recorder) result(kind autodiff.Kind, y float64, a, b taped, s slopes) taped {
	if a.place == 0 && b.place == 0 {
		return taped{value: y}
	}
	return taped{y, r.push(kind, y, a.place, b.place, s)}
}

func (r *recorder) branch(condition float64, then, otherwise *node) taped {
	switch {
	case math.IsNaN(condition):
		return taped{value: condition}
	case condition != 0:
		return r.record(then)
	}
	return r.record(otherwise)
}

func (r *recorder) reduce(n *node) taped {
	total := taped{value: reductions[n.text]}
	hasValue := n.loop.each(r.memory, func() {
		switch term := r.record(n.args[0]); n.text {
		case "sum":
			total = r.apply(plus, total, term)
		case "prod":
			total = r.apply(times, total, term)
		default:
			total = r.pick(n.text, total, term)
		}
	})
	if !hasValue {
		return taped{value: math.NaN()}
	}
	return total
}

// pick returns the argument of min or max that gives its value, and the first in a tie.
func (r *recorder) pick(name string, a, b taped) taped {
	y := functions[name].two(a.value, b.value)
	switch {
	case r.showsKinks && !notFinite(a.value) && !notFinite(b.value):
		return r.kink(name, y, a, b)
	case y == a.value:
		return taped{y, a.place}
	}
	return taped{y, b.place}
}

func (r *recorder) call(n *node) taped {
	f := functions[n.text]
	a := r.record(n.args[0])
	switch {
	case f.variadic:
		for _, arg := range n.args[1:] {
			a = r.pick(n.text, a, r.record(arg))
		}
		return a
	case f.slopes == nil:
		return r.jump(f.one(a.value), a, taped{})
	case f.one != nil:
		y := f.one(a.value)
		return r.function(n.text, y, a, taped{}, f.slopes(a.value, 0, y))
	}
	b := r.record(n.args[1])
	y := f.two(a.value, b.value)
	if n.text == "pow" && b.place == 0 { // spares the logarithm
		return r.function(n.text, y, a, b, basePowerSlopes(a.value, b.value))
	}
	return r.function(n.text, y, a, b, f.slopes(a.value, b.value, y))
}
