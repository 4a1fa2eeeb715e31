package expr

import (
	"slices"
	"strconv"
	"strings"
)

// Use is a name that a tree takes from outside.
type Use struct {
	Name    string
	Offset  int
	Indexed bool
	Index   int // the first index where it is written as a number, else 0
}

// Uses lists the names in the tree that are not functions or loop indices, with repeats.
func (t *Tree) Uses() (uses []Use) {
	var measured *node // the argument of the last len
	t.walk(func(n *node, indices []string) {
		switch {
		case isLength(n) && len(n.args) == 1:
			measured = n.args[0]
		case slices.Contains(indices, n.text):
		case n.kind == nameNode:
			uses = append(uses, Use{Name: n.text, Offset: n.offset, Indexed: n == measured})
		case n.kind == indexNode:
			uses = append(uses, Use{n.text, n.offset, true, int(min(n.args[0].value, MaxOperations))})
		}
	})
	return uses
}

// Anonymize takes out of the tree every name that its author chose. A name from outside becomes what aliases says,
// and one that the tree defines is added to those.
func (t *Tree) Anonymize(aliases map[string]string) {
	loops := slices.Clone(t.family)
	t.walk(func(n *node, indices []string) {
		if n.kind == reduceNode {
			loops = append(loops, n.loop)
		}
		if n.kind == nameNode || n.kind == indexNode {
			n.text = alias(n.text, indices, aliases)
		} else {
			n.text = plainFunction(n.text)
		}
	})
	for _, l := range loops {
		l.index = "_"
	}
	if t.defines.text != "" {
		aliases[t.defines.text] = "$" + strconv.Itoa(len(aliases))
		t.defines.text = ""
	}
}

func alias(name string, indices []string, aliases map[string]string) string {
	for depth, index := range slices.Backward(indices) {
		if index == name {
			return "@" + strconv.Itoa(depth)
		}
	}
	if other, known := aliases[name]; known {
		return other
	}
	if value, known := Constant(name); known {
		return literal(value).String()
	}
	return name
}

func plainFunction(name string) string { return strings.Replace(strings.ToLower(name), "arc", "a", 1) }

// walk calls visit for each node, with the indices of the loops around it.
func (t *Tree) walk(visit func(n *node, indices []string)) {
	var descend func(n *node, indices []string)
	enter := func(l *loop, indices []string) []string {
		descend(l.from, indices)
		descend(l.to, indices)
		return append(indices, l.index)
	}
	descend = func(n *node, indices []string) {
		visit(n, indices)
		if n.kind == reduceNode {
			indices = enter(n.loop, indices)
		}
		for _, arg := range n.args {
			descend(arg, indices)
		}
	}
	var indices []string
	for _, l := range t.family {
		indices = enter(l, indices)
	}
	descend(t.root, indices)
}
