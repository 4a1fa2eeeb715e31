package expr

// A call costs more than the arithmetic that it does, so the closures here read numbers and slots, and square,
// in place. Each gives the same bits as the operations in the order written: float64(…) forbids a fused multiply-add.

// longestNested is the most terms of a chain that become nested closures. A longer one is a loop, to bound the stack.
const longestNested = 16

func compileChain(args []*node) eval {
	left := args[0]
	nested := args[1:min(len(args), longestNested)]
	rest := args[min(len(args), longestNested):]
	for _, right := range nested {
		left = combine(right.join, left, right)
	}
	head := left.eval
	if len(rest) == 0 {
		return head
	}
	return func(m []float64) float64 {
		value := head(m)
		for _, arg := range rest {
			value = arg.join.apply(value, arg.eval(m))
		}
		return value
	}
}

// combine returns a node that is good only as an operand of the closures in this file.
func combine(op operator, a, b *node) *node {
	if a.kind == numberNode && b.kind == numberNode {
		return literal(op.apply(a.value, b.value))
	}
	if (op == plus || op == times) && (a.kind == numberNode || a.kind == slotNode && b.kind != numberNode) {
		a, b = b, a // the simpler goes on the right
	}
	closures := [...]func(a, b *node) eval{plus: compileSum, minus: compileDifference, times: compileProduct, over: compileQuotient}
	return &node{kind: chainNode, eval: closures[op](a, b)}
}

func literal(value float64) *node {
	return &node{value: value, eval: func([]float64) float64 { return value }}
}

func isSquare(n *node) bool {
	return n.kind == callNode && n.text == "pow" && n.args[1].kind == numberNode && n.args[1].value == 2
}

func compileSum(a, b *node) eval {
	f := a.eval
	g := b.eval
	i := a.slot
	j := b.slot
	c := b.value
	switch {
	case a.kind == slotNode && b.kind == numberNode:
		return func(m []float64) float64 { return m[i] + c }
	case a.kind == slotNode && b.kind == slotNode:
		return func(m []float64) float64 { return m[i] + m[j] }
	case b.kind == numberNode:
		return func(m []float64) float64 { return f(m) + c }
	case b.kind == slotNode:
		return func(m []float64) float64 { return f(m) + m[j] }
	case isSquare(b):
		base := b.args[0].eval
		return func(m []float64) float64 {
			sum := f(m)
			v := base(m)
			return sum + float64(v*v)
		}
	}
	return func(m []float64) float64 { return f(m) + g(m) }
}

func compileDifference(a, b *node) eval {
	f := a.eval
	g := b.eval
	i := a.slot
	j := b.slot
	c := a.value
	switch {
	case b.kind == numberNode:
		return compileSum(a, literal(-b.value))
	case a.kind == numberNode && b.kind == slotNode:
		return func(m []float64) float64 { return c - m[j] }
	case a.kind == slotNode && b.kind == slotNode:
		return func(m []float64) float64 { return m[i] - m[j] }
	case a.kind == slotNode && isSquare(b) && b.args[0].kind == slotNode:
		k := b.args[0].slot
		return func(m []float64) float64 { return m[i] - float64(m[k]*m[k]) }
	case a.kind == numberNode:
		return func(m []float64) float64 { return c - g(m) }
	case a.kind == slotNode:
		return func(m []float64) float64 { return m[i] - g(m) }
	}
	return func(m []float64) float64 { return f(m) - g(m) }
}

func compileProduct(a, b *node) eval {
	f := a.eval
	g := b.eval
	i := a.slot
	j := b.slot
	c := b.value
	switch {
	case a.kind == slotNode && b.kind == numberNode:
		return func(m []float64) float64 { return m[i] * c }
	case a.kind == slotNode && b.kind == slotNode:
		return func(m []float64) float64 { return m[i] * m[j] }
	case isSquare(a) && b.kind == numberNode:
		base := a.args[0].eval
		return func(m []float64) float64 { v := base(m); return v * v * c }
	case b.kind == numberNode:
		return func(m []float64) float64 { return f(m) * c }
	case b.kind == slotNode:
		return func(m []float64) float64 { return f(m) * m[j] }
	}
	return func(m []float64) float64 { return f(m) * g(m) }
}

func compileQuotient(a, b *node) eval {
	f := a.eval
	g := b.eval
	c := b.value
	if b.kind == numberNode && c != 0 {
		return func(m []float64) float64 { return f(m) / c }
	}
	return func(m []float64) float64 { return divide(f(m), g(m)) }
}

func compilePower(base *node, exponent float64) eval {
	f := base.eval
	i := base.slot
	switch {
	case exponent == 2 && base.kind == slotNode:
		return func(m []float64) float64 { return m[i] * m[i] }
	case exponent == 2:
		return func(m []float64) float64 { a := f(m); return a * a }
	case exponent == 3:
		return func(m []float64) float64 { a := f(m); return a * a * a }
	case exponent == 4:
		return func(m []float64) float64 { a := f(m); a *= a; return a * a }
	}
	return func(m []float64) float64 { return power(f(m), exponent) }
}
