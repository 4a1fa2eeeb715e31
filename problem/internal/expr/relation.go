package expr

import (
	"math"
	"slices"
)

// link is one comparison of a relation, as left - right. The members of a family share it.
type link struct {
	left, right *node
	family      []*loop
	isEquality  bool
	reversed    bool   // it was written with >=, so its sides have changed places
	text        string // as it was written
}

// output is a link at one value of each of its family's indices.
type output struct {
	*link
	indices []float64
}

func (o *output) enter(memory []float64) {
	for i, index := range o.indices {
		memory[o.family[i].slot] = index
	}
}

// AddConstraint adds the constraints that a tree from [ParseRelation] stands for.
func (m *Model) AddConstraint(t *Tree) (err error) {
	defer catch(&err)
	m.addRelation(t, func(o output) {
		switch {
		case o.isEquality:
			m.equalities = append(m.equalities, o)
		case !m.isInfinite(o.left, -1) && !m.isInfinite(o.right, 1): // x <= inf asks nothing
			m.inequalities = append(m.inequalities, o)
		}
	})
	return nil
}

func (m *Model) isInfinite(side *node, sign int) bool {
	return side.degree == constant && math.IsInf(side.eval(m.checker.memory), sign)
}

// AddEquation adds the equations that a tree from [ParseRelation] stands for. An expression alone is to equal 0.
func (m *Model) AddEquation(t *Tree) (err error) {
	defer catch(&err)
	if t.root.kind != compareNode && t.root.kind != logicNode {
		t.root = &node{kind: compareNode, offset: t.root.offset, args: []*node{t.root, {join: equal}}}
	}
	m.addRelation(t, func(o output) {
		if !o.isEquality {
			fail(t.root.offset, "an equation needs ==; an inequality belongs in subject_to")
		}
		m.residuals = append(m.residuals, o)
	})
	return nil
}

func (m *Model) addRelation(t *Tree, add func(output)) {
	var loops []*loop
	for _, l := range t.family {
		loops = m.bindLoop(l, loops)
	}
	links := m.bindLinks(t.root, t.text, loops)
	if last := len(loops) - 1; last >= 0 { // count before building, so that a refusal is quick
		total := float64(m.outputs())
		m.eachMember(loops[:last], nil, func([]float64) {
			total += m.countMembers(loops[last]) * float64(len(links))
			if total > MaxOutputs {
				failTooMany(loops[last].to.offset)
			}
		})
	}
	m.eachMember(loops, nil, func(indices []float64) {
		for _, l := range links {
			for _, side := range []*node{l.left, l.right} {
				m.checker.measure(side)
				m.checker.check(side, true)
			}
			add(output{l, indices})
			if m.outputs() > MaxOutputs {
				failTooMany(t.root.offset)
			}
		}
	})
}

func failTooMany(offset int) {
	fail(offset, "too many constraints and equations: the limit is %d", MaxOutputs)
}

// bindLinks splits a chain of comparisons, or several joined by "and".
func (m *Model) bindLinks(n *node, text string, family []*loop) (links []*link) {
	switch {
	case n.kind == logicNode && n.text == "and":
		for _, arg := range n.args {
			links = append(links, m.bindLinks(arg, text, family)...)
		}
		return links
	case n.kind == logicNode:
		fail(n.offset, `a constraint cannot use "or"; for a <= 0 or b <= 0, write min(a, b) <= 0`)
	case n.kind != compareNode:
		fail(n.offset, "a constraint needs <=, >= or ==, as in x1 + x2 <= 1")
	}
	m.bind(n.args[0], family)
	for i, right := range n.args[1:] {
		m.bind(right, family)
		l := &link{left: n.args[i], right: right, family: family, isEquality: right.join == equal}
		l.text = text[l.left.start:max(l.left.end, right.end)] // an equation may leave out "== 0"
		switch right.join {
		case unequal:
			fail(n.offset, "a constraint cannot use !=; it needs <=, >= or ==")
		case greater, atLeast:
			l.left, l.right = l.right, l.left
			l.reversed = true
		}
		links = append(links, l)
	}
	return links
}

// countMembers returns the turns of one loop of a family, and refuses too many.
func (m *Model) countMembers(l *loop) float64 {
	m.checker.measureEnds(l)
	_, count := m.checker.checkRange(l, true)
	if count > MaxOutputs {
		failTooMany(l.to.offset)
	}
	return count
}

// eachMember calls visit for each value of the loops' indices, which it also leaves in the checker's memory.
func (m *Model) eachMember(loops []*loop, indices []float64, visit func(indices []float64)) {
	if len(loops) == 0 {
		visit(slices.Clone(indices))
		return
	}
	l := loops[0]
	memory := m.checker.memory
	m.countMembers(l)
	indices = append(indices, 0)
	l.each(memory, func() {
		indices[len(indices)-1] = memory[l.slot]
		m.eachMember(loops[1:], indices, visit)
	})
}
