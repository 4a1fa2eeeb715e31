package expr

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Constraints answers questions about a finished model's constraints, which it counts from 0: the inequalities, and
// then the equalities. It is safe for concurrent use.
type Constraints struct {
	// Cheap lists the constraints that use no input, and so depend on the variables alone.
	Cheap []int
	// Limits has the size of each constraint's largest constant term: 250 for stress <= 250, and 2 for
	// 2*(x - 1) <= 0. It is 0 where there is none.
	Limits []float64
	// CheapObjective is whether the objective uses no input.
	CheapObjective bool

	model *Model
}

// Constraints examines the model's constraints.
func (m *Model) Constraints() *Constraints {
	c := &Constraints{model: m}
	s := survey{model: m, memory: slices.Clone(m.checker.memory), measured: map[int]bool{}, limits: map[int]float64{}}
	for _, d := range m.definitions {
		s.measured[d.slot] = s.usesInput(d.node)
		s.limits[d.slot] = s.limit(d.node)
	}
	linkUsesInput := map[*link]bool{} // the members of a family share the answer
	usesInput := func(o output) bool {
		uses, seen := linkUsesInput[o.link]
		if !seen {
			uses = s.usesInput(o.left) || s.usesInput(o.right)
			linkUsesInput[o.link] = uses
		}
		return uses
	}
	for k := range len(m.inequalities) + len(m.equalities) {
		o := m.outputAt(k)
		if !usesInput(*o) {
			c.Cheap = append(c.Cheap, k)
		}
		o.enter(s.memory)
		c.Limits = append(c.Limits, max(s.limit(o.left), s.limit(o.right)))
	}
	c.CheapObjective = m.objective != nil && !s.usesInput(m.objective) || m.objective == nil && !slices.ContainsFunc(m.residuals, usesInput)
	return c
}

// Text returns constraint k as it was written. A chain such as 0 <= x <= 1 has a text for each comparison, and a
// member of a family is followed by its indices.
func (c *Constraints) Text(k int) string {
	o := c.model.outputAt(k)
	if len(o.indices) == 0 {
		return o.text
	}
	indices := make([]string, len(o.indices))
	for i, index := range o.indices {
		indices[i] = fmt.Sprintf("%s = %.0f", o.family[i].index, index)
	}
	return o.text + " for " + strings.Join(indices, ", ")
}

// Sides returns the two sides of every constraint, in the order in which they were written.
func (c *Constraints) Sides(x, inputs []float64) (left, right []float64) {
	c.at(x, inputs, func(memory []float64) {
		for k := range c.Limits {
			o := c.model.outputAt(k)
			o.enter(memory)
			left = append(left, o.left.eval(memory))
			right = append(right, o.right.eval(memory))
			if o.reversed {
				left[k], right[k] = right[k], left[k]
			}
		}
	})
	return left, right
}

// EvaluateCheap computes the constraints that are listed in Cheap.
func (c *Constraints) EvaluateCheap(x, values []float64) {
	c.at(x, nil, func(memory []float64) {
		for i, k := range c.Cheap {
			o := c.model.outputAt(k)
			o.enter(memory)
			values[i] = o.left.eval(memory) - o.right.eval(memory)
		}
	})
}

// Objective computes an objective that is cheap.
func (c *Constraints) Objective(x []float64) float64 {
	y := make([]float64, 1+c.model.outputs())
	c.at(x, nil, func(memory []float64) { c.model.compute(memory, y) })
	return y[0]
}

// Operations returns what one evaluation of the whole model costs.
func (c *Constraints) Operations() float64 { return c.model.checker.operations }

// at calls use with a memory in which the variables, the inputs and the definitions have their values.
func (c *Constraints) at(x, inputs []float64, use func(memory []float64)) {
	m := c.model
	memory := m.memories.Get().(*[]float64)
	defer m.memories.Put(memory)
	copy(*memory, x)
	copy((*memory)[len(x):], inputs)
	for _, d := range m.definitions {
		(*memory)[d.slot] = d.node.eval(*memory)
	}
	use(*memory)
}

// survey holds what has been found out about the definitions, by their slots.
type survey struct {
	model    *Model
	memory   []float64
	measured map[int]bool
	limits   map[int]float64
}

func (s *survey) usesInput(n *node) bool {
	isInput := func(slot int) bool {
		return slot >= len(s.model.variables) && slot < len(s.model.variables)+s.model.inputs
	}
	switch {
	case n.degree == constant:
		return false
	case n.kind == slotNode:
		return isInput(n.slot) || s.measured[n.slot]
	case n.kind == indexNode && n.array.data == nil && isInput(n.array.first):
		return true
	}
	return slices.ContainsFunc(n.args, s.usesInput)
}

// limit returns the size of the largest constant term of n, with constant factors multiplied out.
func (s *survey) limit(n *node) (size float64) {
	switch {
	case n.degree == constant:
		size = math.Abs(n.eval(s.memory))
	case n.kind == slotNode:
		size = s.limits[n.slot]
	case n.kind == callNode && n.text == "-":
		size = s.limit(n.args[0])
	case n.kind == chainNode && (n.args[1].join == times || n.args[1].join == over):
		size = s.limitOfProduct(n.args)
	case n.kind == chainNode:
		for _, term := range n.args {
			size = max(size, s.limit(term))
		}
	}
	if notFinite(size) {
		return 0
	}
	return size
}

// limitOfProduct is 0 unless just one factor varies, and that one is not a divisor.
func (s *survey) limitOfProduct(factors []*node) float64 {
	size := 1.0
	varying := 0
	for i, factor := range factors {
		divides := i > 0 && factor.join == over
		if factor.degree != constant {
			varying++
		}
		switch {
		case varying > 1 || divides && factor.degree != constant:
			return 0
		case divides:
			size /= s.limit(factor)
		default:
			size *= s.limit(factor)
		}
	}
	return size
}
