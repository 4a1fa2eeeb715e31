package expr

import "strings"

type parser struct {
	text       string
	last, next token
	depth      int
}

// Parse reads an expression.
func Parse(text string) (*Tree, error) {
	return parse(text, func(p *parser) *Tree { return &Tree{root: p.expression()} })
}

// ParseRelation reads a constraint or an equation:
//
//	expression loop*
func ParseRelation(text string) (*Tree, error) {
	return parse(text, func(p *parser) *Tree { return &Tree{root: p.expression(), family: p.loops()} })
}

// ParseDefinition reads a line of let:
//
//	name "=" expression
func ParseDefinition(text string) (*Tree, error) {
	return parse(text, func(p *parser) *Tree {
		name := p.advance()
		if name.kind != nameToken || !p.accept("==") {
			fail(name.start, `a definition has the form "name = expression"`)
		}
		return &Tree{defines: name, root: p.expression()}
	})
}

func parse(text string, whole func(*parser) *Tree) (_ *Tree, err error) {
	defer catch(&err)
	p := &parser{text: text, next: scan(text, 0)}
	if p.next.kind == endToken {
		fail(0, "the expression is empty")
	}
	tree := whole(p)
	tree.text = text
	if p.next.kind != endToken {
		p.failAfterOperand()
	}
	return tree, nil
}

func (p *parser) advance() token {
	p.last, p.next = p.next, scan(p.text, p.next.end)
	return p.last
}

func (t token) is(symbol string) bool { return t.kind == symbolToken && t.text == symbol }

func (p *parser) accept(symbol string) bool {
	if !p.next.is(symbol) {
		return false
	}
	p.advance()
	return true
}

// acceptOperator takes the next token if it is one of the operators from first to last.
func (p *parser) acceptOperator(first, last operator) (operator, bool) {
	for op := first; op <= last; op++ {
		if p.accept(operatorSymbols[op]) {
			return op, true
		}
	}
	return 0, false
}

func (p *parser) descend() {
	p.depth++
	if p.depth > MaxDepth {
		fail(p.next.start, "the expression is nested too deeply: the limit is %d levels", MaxDepth)
	}
}

// expression = conjunction ("or" conjunction)*
func (p *parser) expression() *node { return p.logic("or", (*parser).conjunction) }

// conjunction = negation ("and" negation)*
func (p *parser) conjunction() *node { return p.logic("and", (*parser).negation) }

func (p *parser) logic(word string, operand func(*parser) *node) *node {
	first := operand(p)
	if !p.next.is(word) {
		return first
	}
	n := &node{kind: logicNode, offset: p.next.start, text: word, args: []*node{first}}
	for p.accept(word) {
		n.args = append(n.args, operand(p))
	}
	return n
}

// negation = "not" negation | comparison
func (p *parser) negation() *node {
	if !p.accept("not") {
		return p.comparison()
	}
	p.descend()
	defer func() { p.depth-- }()
	offset := p.last.start
	return call("not", offset, p.negation())
}

// comparison = sum (("<" | "<=" | ">" | ">=" | "==" | "!=") sum)*
func (p *parser) comparison() *node {
	return p.chain(compareNode, (*parser).side, func() (operator, bool) { return p.acceptOperator(less, unequal) })
}

// side is a sum that remembers where its text lies, so that a constraint can be quoted.
func (p *parser) side() *node {
	start := p.next.start
	n := p.sum()
	n.start = start
	n.end = p.last.end
	return n
}

// sum = product (("+" | "-") product)*
func (p *parser) sum() *node {
	return p.chain(chainNode, (*parser).product, func() (operator, bool) { return p.acceptOperator(plus, minus) })
}

// product = signed (("*" | "/")? signed)*
func (p *parser) product() *node {
	before := times
	return p.chain(chainNode, (*parser).signed, func() (operator, bool) {
		op, found := p.acceptOperator(times, over)
		if !found && p.impliesProduct() {
			if before == over {
				fail(p.next.start, "this could multiply or divide; write * and brackets, as in (1/2)*x or 1/(2*x)")
			}
			op = times
			found = true
		}
		before = op
		return op, found
	})
}

func (p *parser) chain(kind nodeKind, operand func(*parser) *node, joint func() (operator, bool)) *node {
	first := operand(p)
	op, found := joint()
	if !found {
		return first
	}
	n := &node{kind: kind, offset: p.last.start, args: []*node{first}}
	for ; found; op, found = joint() {
		arg := operand(p)
		arg.join = op
		n.args = append(n.args, arg)
	}
	return n
}

// impliesProduct reports whether a * is left out here, as in 2x, 2(x + 1), (x + 1)(x - 1) and x²y.
func (p *parser) impliesProduct() bool {
	if p.last.kind == numberToken && p.last.end == p.next.start && strings.EqualFold(p.next.text, "e") {
		fail(p.next.start, "the number lacks the digits of its exponent; to multiply by e, write *")
	}
	closes := p.last.kind == numberToken || p.last.kind == exponentToken || p.last.is(")")
	return closes && (p.next.kind == nameToken || p.next.is("(") || p.next.is("√"))
}

// signed = ("+" | "-" | "√") signed | power
func (p *parser) signed() *node {
	p.descend()
	defer func() { p.depth-- }()
	offset := p.next.start
	switch {
	case p.accept("+"):
		return p.signed()
	case p.accept("-"):
		return call("-", offset, p.signed())
	case p.accept("√"):
		return call("sqrt", offset, p.unambiguous(p.signed()))
	}
	return p.power()
}

// power = operand ("^" signed | exponent)?
func (p *parser) power() *node {
	base := p.operand()
	offset := p.next.start
	switch {
	case p.accept("^"):
		return call("pow", offset, base, p.unambiguous(p.signed()))
	case p.next.kind == exponentToken:
		return call("pow", offset, base, &node{offset: offset, value: p.advance().value})
	}
	return base
}

// unambiguous refuses e^2x and √2x, where a reader cannot tell how far the operator reaches.
func (p *parser) unambiguous(operand *node) *node {
	if !p.last.is(")") && p.impliesProduct() {
		fail(p.next.start, "write * here, and brackets if the power or root is to cover what follows")
	}
	return operand
}
