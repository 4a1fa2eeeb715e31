package expr

import (
	"fmt"
	"math"
)

const (
	// maxChecked is the most operations for which every index is tried. Beyond it, only the ends of ranges are.
	maxChecked = 2_000_000
	// rangeCost is the operations that entering a range counts as, even an empty one.
	rangeCost = 30
)

// checker finds what is wrong with a bound tree whatever the variables are. It evaluates only constant nodes.
type checker struct {
	memory     []float64
	operations float64          // of the model so far
	read       map[*Data][]bool // which rows of each list some expression reads; no entry if any may be read
}

func (c *checker) spend(operations float64, offset int) {
	c.operations += operations
	if c.operations > MaxOperations {
		fail(offset, "the reductions and families are too large: the limit is %d operations in one evaluation", MaxOperations)
	}
}

// measure spends the operations of n, with both branches of each if. It walks a range only if another lies inside.
func (c *checker) measure(n *node) {
	switch {
	case !n.loops:
		c.spend(float64(n.size), n.offset)
	case n.kind != reduceNode:
		for _, arg := range n.args {
			c.measure(arg)
		}
		c.spend(float64(len(n.args)), n.offset)
	default:
		term := n.args[0]
		c.measureRange(n.loop, term.size)
		if term.loops {
			n.loop.each(c.memory, func() {
				c.operations -= float64(term.size) // the estimate gives way to the count
				c.measure(term)
			})
		}
	}
}

// measureRange spends the operations of a loop whose every turn takes the given number.
func (c *checker) measureRange(l *loop, each int) {
	c.measureEnds(l)
	if _, count := l.span(c.memory); !math.IsNaN(count) {
		c.spend(count*float64(each+1), l.to.offset)
	}
}

// measureEnds charges the ends twice, because checking evaluates them again at each level of ranges within ends.
func (c *checker) measureEnds(l *loop) {
	before := c.operations
	c.measure(l.from)
	c.measure(l.to)
	c.spend(c.operations-before+rangeCost, l.to.offset)
}

// check looks for indices out of range in a measured node. Where it is not certain that the node is reached, only
// an index that is a plain number is a fault.
func (c *checker) check(n *node, certain bool) {
	switch n.kind {
	case reduceNode:
		c.checkReduction(n, certain)
	case ifNode:
		c.checkIf(n.args[0], n.args[1], n.args[2], certain)
	default:
		for i, arg := range n.args {
			c.check(arg, certain && (i == 0 || n.kind != logicNode))
		}
	}
	if n.kind == indexNode {
		c.noteRead(n)
	}
	if n.kind == indexNode && (certain || n.args[0].kind == numberNode && len(n.args) == 1) {
		if fault := indexFault(n, c.memory); fault != "" {
			fail(n.offset, "%s", fault)
		}
	}
}

func (c *checker) checkIf(condition, then, otherwise *node, certain bool) {
	c.check(condition, certain)
	switch {
	case !isCheap(condition):
		c.check(then, false)
		c.check(otherwise, false)
	case condition.eval(c.memory) != 0:
		c.check(then, certain)
	default:
		c.check(otherwise, certain)
	}
}

func (c *checker) checkReduction(n *node, certain bool) {
	first, count := c.checkRange(n.loop, certain)
	stride := 1.0
	if c.operations > maxChecked {
		stride = max(count-1, 1)
	}
	for k := 0.0; k < count; k += stride {
		c.memory[n.loop.slot] = first + k
		c.check(n.args[0], certain)
	}
}

func (c *checker) checkRange(l *loop, certain bool) (first, count float64) {
	c.check(l.from, certain)
	c.check(l.to, certain)
	first, count = l.span(c.memory)
	if certain && math.IsNaN(count) {
		fail(l.from.offset, "an end of the range of %s has no value", l.index)
	}
	return first, count
}

// isCheap reports whether a condition or an index is evaluated for checking. One with a reduction in it could be
// evaluated again by every level around it.
func isCheap(n *node) bool { return n.degree == constant && !n.loops }

// indexFault says what is wrong with the indices of n, as far as that is cheap to know.
func indexFault(n *node, memory []float64) string {
	data := n.array.data
	element := n.text
	for _, arg := range n.args {
		if !isCheap(arg) {
			break
		}
		index := arg.eval(memory)
		length := n.array.count
		if data != nil {
			length = data.length()
		}
		i, ok := position(index, length)
		switch {
		case !ok && index != math.Round(index):
			return fmt.Sprintf("there is no %s[%v]: an index is a whole number", element, index)
		case !ok:
			return fmt.Sprintf("there is no %s[%v]: indices start at 1 and end at %d", element, index, length)
		case data != nil && data.Rank > 1:
			element = fmt.Sprintf("%s[%d]", element, i+1)
			data = &data.Rows[i]
		}
	}
	return ""
}
