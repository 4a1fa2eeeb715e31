package expr

import (
	"strconv"
	"strings"
)

// String prints a tree that is not yet bound, with every grouping in brackets.
// Journals store a hash of this form, so it must not change.
func (t *Tree) String() string {
	text := t.root.String()
	if t.defines.text != "" {
		text = t.defines.text + " = " + text
	}
	for _, l := range t.family {
		text += l.String()
	}
	return text
}

func (l *loop) String() string {
	return " for " + l.index + " in " + l.from.String() + ".." + l.to.String()
}

func (n *node) String() string {
	args := make([]string, len(n.args))
	for i, arg := range n.args {
		args[i] = arg.String()
		if i > 0 && (n.kind == chainNode || n.kind == compareNode) {
			args[i] = operatorSymbols[arg.join] + " " + args[i]
		}
	}
	switch {
	case n.kind == numberNode:
		return strconv.FormatFloat(n.value, 'g', -1, 64)
	case n.kind == indexNode:
		return n.text + "[" + strings.Join(args, "][") + "]"
	case n.kind == chainNode || n.kind == compareNode:
		return "(" + strings.Join(args, " ") + ")"
	case n.kind == logicNode:
		return "(" + strings.Join(args, " "+n.text+" ") + ")"
	case n.kind == reduceNode:
		return n.text + "(" + args[0] + n.loop.String() + ")"
	case n.kind == callNode && (n.text == "-" || n.text == "not"):
		return "(" + n.text + " " + args[0] + ")"
	case n.kind == callNode || n.kind == ifNode:
		return n.text + "(" + strings.Join(args, ", ") + ")"
	}
	return n.text
}
