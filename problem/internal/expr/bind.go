package expr

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// bind resolves the names under n and gives each node its closure. The loops are those around n.
func (m *Model) bind(n *node, loops []*loop) {
	switch n.kind {
	case nameNode:
		m.bindName(n, loops)
	case indexNode:
		m.bindArray(n, loops)
	case callNode:
		if isLength(n) {
			m.bindLength(n, loops)
		} else {
			m.bindCall(n)
		}
	case reduceNode:
		bindReduction(n)
		loops = m.bindLoop(n.loop, loops)
		n.loops = true
		n.size = n.loop.from.size + n.loop.to.size
	}
	n.size++
	for _, arg := range n.args {
		m.bind(arg, loops)
		n.loops = n.loops || arg.loops
		n.size = n.size + arg.size
	}
	n.degree = degreeOf(n)
	n.eval = compile(n)
	m.fold(n)
}

func (m *Model) bindLoop(l *loop, loops []*loop) []*loop {
	for _, end := range []*node{l.from, l.to} {
		m.bind(end, loops)
		if end.degree != constant {
			fail(end.offset, "a range cannot depend on the variables; use a fixed range, and if(%s <= …, term, 0)", l.index)
		}
	}
	l.slot = m.newSlot()
	return append(loops, l)
}

// find returns what a name stands for: a loop index, else the model's own, else a built-in value.
func (m *Model) find(name string, loops []*loop) (symbol, bool) {
	for _, l := range slices.Backward(loops) {
		if l.index == name {
			return symbol{slot: l.slot}, true
		}
	}
	if found, known := m.symbols[name]; known {
		return found, true
	}
	if name == "n" && m.whole {
		return number(float64(len(m.variables))), true
	}
	value, known := Constant(name)
	return number(value), known
}

func (m *Model) bindName(n *node, loops []*loop) {
	found, known := m.find(n.text, loops)
	switch {
	case !known:
		fail(n.offset, "%s", m.explainUnknown(n.text))
	case found.list != nil:
		fail(n.offset, "%s is a list; write %[1]s[…]", n.text)
	case found.data == nil:
		n.kind = slotNode
		n.slot = found.slot
		n.degree = found.degree
	case found.data.Rank == 0:
		n.kind = numberNode
		n.value = found.data.Values[0]
	default:
		fail(n.offset, "%s is a list; write %[1]s%s", n.text, strings.Repeat("[…]", found.data.Rank))
	}
}

func (m *Model) bindArray(n *node, loops []*loop) {
	n.array = m.findArray(n, loops)
	if rank := n.array.rank(); len(n.args) != rank {
		fail(n.offset, "wrong number of indices; write %s%s", n.text, strings.Repeat("[…]", rank))
	}
}

// findArray returns the list that n names.
func (m *Model) findArray(n *node, loops []*loop) *array {
	found, known := m.find(n.text, loops)
	switch {
	case found.list != nil:
		return found.list
	case known && found.data != nil && found.data.Rank > 0:
		return &array{data: found.data}
	case known && n.kind == nameNode:
		fail(n.offset, "%s is one number, not a list", spelling.Quote(n.text))
	case known:
		fail(n.offset, "%s is one number, so it takes no index", spelling.Quote(n.text))
	case n.text == "x" && m.whole:
		return &array{count: len(m.variables)}
	}
	run := m.numbered(n.text)
	if run == nil {
		fail(n.offset, "unknown list %s%s", spelling.Quote(n.text), spelling.Hint(n.text, append(m.names(), "x")))
	}
	return run
}

// numbered returns the variables stem1, stem2, … as an array, if they stand in a row.
func (m *Model) numbered(stem string) *array {
	first, known := m.symbols[stem+"1"]
	if !known || first.data != nil || first.list != nil || first.slot >= len(m.variables) {
		return nil
	}
	if m.runs[stem] == nil {
		run := &array{first: first.slot}
		for _, name := range m.variables[first.slot:] {
			if name != stem+strconv.Itoa(run.count+1) {
				break
			}
			run.count++
		}
		m.runs[stem] = run
	}
	return m.runs[stem]
}

func (m *Model) bindCall(n *node) {
	m.refuseHiddenFunction(n)
	name := plainFunction(n.text)
	f, known := functions[name]
	wanted := 1
	switch {
	case name == "if":
		n.kind = ifNode
		if len(n.args) != 3 {
			fail(n.offset, "if takes 3 arguments: if(condition, a, b)")
		}
		return
	case name == "sum" || name == "prod":
		fail(n.offset, "%s needs a range, as in %[1]s(x[i] for i in 1..n)", name)
	case !known:
		fail(n.offset, "%s", m.explainUnknownFunction(n.text))
	case f.variadic && len(n.args) < 2:
		fail(n.offset, "%s takes two or more arguments, or a range as in %[1]s(x[i] for i in 1..n)", name)
	case f.variadic:
		wanted = len(n.args)
	case f.two != nil:
		wanted = 2
	}
	n.text = name
	if len(n.args) != wanted {
		fail(n.offset, "%s takes %s, not %d", name, spelling.Count(wanted, "argument"), len(n.args))
	}
}

func (m *Model) refuseHiddenFunction(n *node) {
	if _, defined := m.symbols[n.text]; defined && slices.Contains(hideable, plainFunction(n.text)) {
		fail(n.offset, "%s", m.explainUnknownFunction(n.text))
	}
}

func bindReduction(n *node) {
	name := strings.ToLower(n.text)
	if _, known := reductions[name]; !known {
		fail(n.offset, "only sum, prod, min and max take a range, not %s", spelling.Quote(n.text))
	}
	n.text = name
}

// fold replaces an operation on numbers with its result, and x[3] with that variable.
func (m *Model) fold(n *node) {
	if len(n.args) == 0 || n.kind == reduceNode || slices.ContainsFunc(n.args, func(arg *node) bool { return arg.kind != numberNode }) {
		return
	}
	switch {
	case n.kind == indexNode && indexFault(n, nil) != "":
		return // a fault only if it is reached, which check decides
	case n.kind == indexNode && n.array.data == nil:
		i, _ := position(n.args[0].value, n.array.count)
		n.kind = slotNode
		n.slot = n.array.first + i
	default:
		if n.kind == indexNode {
			m.checker.noteRead(n)
		}
		n.value = n.eval(nil)
		n.kind = numberNode
	}
	n.args = nil
	n.size = 1
	n.eval = compile(n)
}

func (m *Model) names() []string { return slices.Sorted(maps.Keys(m.symbols)) }

func (m *Model) explainUnknown(name string) string {
	unknown := "unknown name " + spelling.Quote(name)
	run := m.numbered("x")
	switch _, isNumbered := Numbered(name); {
	case IsFunction(name) && slices.Contains(hideable, plainFunction(name)):
		return unknown + "; define it, or write " + name + "(…) for the function"
	case IsFunction(name):
		return name + " is a function; write " + name + "(…)"
	case name == "x0" && run != nil:
		return unknown + ": the variables start at x1"
	case isNumbered && run != nil:
		return unknown + ": the last variable is x" + strconv.Itoa(run.count)
	case name == "x" && run != nil:
		return unknown + "; write x1 or x[i], or name the variables under [variables]"
	}
	hint := spelling.Hint(name, append(m.names(), "pi", "e", "inf"))
	for split := range name[:min(len(name), longestFactor)] {
		_, left := m.symbols[name[:split]]
		if _, right := m.symbols[name[split:]]; left && right {
			hint = "; to multiply, write " + name[:split] + "*" + name[split:]
		}
	}
	if hint == "" && len(m.variables) > 0 {
		hint = "; the variables are " + spelling.List(m.variables)
	}
	return unknown + hint
}

// longestFactor bounds the search for two names that were typed with no * between them.
const longestFactor = 32

func (m *Model) explainUnknownFunction(name string) string {
	found, known := m.find(name, nil)
	switch {
	case known && found.data != nil && found.data.Rank > 0, found.list != nil, !known && name == "x":
		return "an index takes square brackets: write " + name + "[…], or " + name + "*(…) to multiply"
	case known:
		return name + " is not a function; to multiply, write " + name + "*(…)"
	}
	names := append(slices.Sorted(maps.Keys(functions)), "sum", "prod", "if", "len")
	return "unknown function " + spelling.Quote(name) + spelling.Hint(name, names)
}

// Numbered returns k for the name xk, where k is at least 1.
func Numbered(name string) (k int, ok bool) {
	digits, ok := strings.CutPrefix(name, "x")
	k, err := strconv.Atoi(digits)
	return k, ok && err == nil && digits[0] > '0'
}
