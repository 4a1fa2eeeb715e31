package expr

// degreeOf judges a node by its form and the degrees of its arguments. What it calls linear is, but not the reverse:
// x*x/x counts as nonlinear.
func degreeOf(n *node) degree {
	highest := constant
	for _, arg := range n.args {
		highest = max(highest, arg.degree)
	}
	switch {
	case n.kind == slotNode:
		return n.degree
	case n.kind == indexNode && n.array.isInput:
		return nonlinear
	case n.kind == indexNode && n.array.data == nil && highest == constant:
		return linear
	case n.kind == chainNode:
		return degreeOfChain(n.args)
	case highest == constant || keepsDegree(n):
		return highest
	}
	return nonlinear
}

func keepsDegree(n *node) bool {
	switch n.kind {
	case ifNode:
		return n.args[0].degree == constant
	case reduceNode:
		return n.text == "sum"
	case callNode:
		return n.text == "-" || n.text == "pow" && n.args[1].kind == numberNode && n.args[1].value == 1
	}
	return false
}

func degreeOfChain(args []*node) degree {
	total := args[0].degree
	for _, arg := range args[1:] {
		switch {
		case arg.join == times:
			total = min(total+arg.degree, nonlinear)
		case arg.join == over && arg.degree != constant:
			total = nonlinear
		default:
			total = max(total, arg.degree)
		}
	}
	return total
}
