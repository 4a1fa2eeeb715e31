package expr

import "math"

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
}

func newRecorder(m *Model) *recorder {
	slots := len(m.checker.memory)
	r := &recorder{tape: tape{variables: len(m.variables)}, memory: make([]float64, slots), places: make([]place, slots)}
	for i := range m.variables {
		r.places[i] = place(1 + i)
	}
	return r
}

func (r *recorder) record(n *node) taped {
	switch {
	case n.degree == constant:
	case n.kind == slotNode:
		return r.slot(n.slot)
	case n.kind == indexNode && n.array.data == nil:
		if i, ok := position(n.args[0].eval(r.memory), n.array.count); ok {
			return r.slot(n.array.first + i)
		}
	case n.kind == chainNode:
		total := r.record(n.args[0])
		for _, arg := range n.args[1:] {
			total = r.apply(arg.join, total, r.record(arg))
		}
		return total
	case n.kind == ifNode:
		return r.branch(n.args[0].eval(r.memory), n.args[1], n.args[2])
	case n.kind == reduceNode:
		return r.reduce(n)
	case n.kind == callNode:
		return r.call(n)
	}
	return taped{value: n.eval(r.memory)} // constant, at least between its jumps
}

func (r *recorder) slot(slot int) taped { return taped{r.memory[slot], r.places[slot]} }

func (r *recorder) apply(op operator, a, b taped) taped {
	y := op.apply(a.value, b.value)
	return r.result(y, a, b, op.slopes(a.value, b.value, y))
}

func (r *recorder) result(y float64, a, b taped, s slopes) taped {
	if a.place == 0 && b.place == 0 {
		return taped{value: y}
	}
	return taped{y, r.push(a.place, b.place, s)}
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
	extreme := functions[n.text].two
	hasValue := n.loop.each(r.memory, func() {
		switch term := r.record(n.args[0]); n.text {
		case "sum":
			total = r.apply(plus, total, term)
		case "prod":
			total = r.apply(times, total, term)
		default:
			total = pick(extreme, total, term)
		}
	})
	if !hasValue {
		return taped{value: math.NaN()}
	}
	return total
}

// pick returns the argument of min or max that gives its value, and the first in a tie.
func pick(extreme func(a, b float64) float64, a, b taped) taped {
	y := extreme(a.value, b.value)
	if y == a.value {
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
			a = pick(f.two, a, r.record(arg))
		}
		return a
	case f.slopes == nil:
		return taped{value: f.one(a.value)}
	case f.one != nil:
		y := f.one(a.value)
		return r.result(y, a, taped{}, f.slopes(a.value, 0, y))
	}
	b := r.record(n.args[1])
	y := f.two(a.value, b.value)
	if n.text == "pow" && b.place == 0 { // spares the logarithm
		return r.result(y, a, b, basePowerSlopes(a.value, b.value))
	}
	return r.result(y, a, b, f.slopes(a.value, b.value, y))
}
