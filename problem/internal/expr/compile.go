package expr

import "math"

// compile returns the closure of a node whose arguments have theirs.
func compile(n *node) eval {
	switch n.kind {
	case numberNode:
		value := n.value
		return func([]float64) float64 { return value }
	case slotNode:
		slot := n.slot
		return func(m []float64) float64 { return m[slot] }
	case indexNode:
		return compileIndex(n.array, n.args)
	case chainNode:
		return compileChain(n.args)
	case compareNode:
		return compileComparison(n.args)
	case logicNode:
		return compileLogic(n.text == "or", n.args)
	case ifNode:
		return compileIf(n.args[0].eval, n.args[1].eval, n.args[2].eval)
	case reduceNode:
		return compileReduction(n.text, n.loop, n.args[0].eval)
	}
	return compileCall(n.text, n.args)
}

func compileIndex(from *array, indices []*node) eval {
	last := indices[len(indices)-1].eval
	outer := indices[:len(indices)-1]
	if from.data == nil {
		first := from.first
		count := from.count
		return func(m []float64) float64 {
			if i, ok := position(last(m), count); ok {
				return m[first+i]
			}
			return math.NaN()
		}
	}
	return func(m []float64) float64 {
		data := from.data
		for _, index := range outer {
			i, ok := position(index.eval(m), len(data.Rows))
			if !ok {
				return math.NaN()
			}
			data = &data.Rows[i]
		}
		if i, ok := position(last(m), len(data.Values)); ok {
			return data.Values[i]
		}
		return math.NaN()
	}
}

func compileComparison(args []*node) eval {
	return func(m []float64) float64 {
		all := 1.0
		left := args[0].eval(m)
		for _, arg := range args[1:] {
			right := arg.eval(m)
			all = all * arg.join.apply(left, right)
			left = right
		}
		return all
	}
}

// compileLogic stops at the first argument whose truth is the decisive one.
func compileLogic(decisive bool, args []*node) eval {
	return func(m []float64) float64 {
		for _, arg := range args {
			switch value := arg.eval(m); {
			case math.IsNaN(value):
				return value
			case (value != 0) == decisive:
				return truth(decisive)
			}
		}
		return truth(!decisive)
	}
}

func compileIf(condition, then, otherwise eval) eval {
	return func(m []float64) float64 {
		switch holds := condition(m); {
		case math.IsNaN(holds):
			return holds
		case holds != 0:
			return then(m)
		}
		return otherwise(m)
	}
}

func compileReduction(name string, l *loop, term eval) eval {
	empty := reductions[name]
	combine := functions[name].two
	if name == "prod" {
		combine = times.apply
	}
	return func(m []float64) float64 {
		first, count := l.span(m)
		if math.IsNaN(count) {
			return count
		}
		total := empty
		for k := 0.0; k < count; k++ {
			m[l.slot] = first + k
			if combine == nil {
				total += term(m)
			} else {
				total = combine(total, term(m))
			}
		}
		return total
	}
}

func compileCall(name string, args []*node) eval {
	f := functions[name]
	first := args[0].eval
	switch {
	case name == "-":
		return func(m []float64) float64 { return -first(m) }
	case name == "pow" && args[1].kind == numberNode:
		return compilePower(args[0], args[1].value)
	case f.one != nil:
		one := f.one
		return func(m []float64) float64 { return one(first(m)) }
	}
	two := f.two
	rest := args[1:]
	return func(m []float64) float64 {
		value := first(m)
		for _, arg := range rest {
			value = two(value, arg.eval(m))
		}
		return value
	}
}
