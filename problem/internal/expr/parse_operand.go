package expr

import (
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// operand = number | name | name index+ | name "(" arguments ")" | "(" expression ")"
func (p *parser) operand() *node {
	first := p.advance()
	switch {
	case first.kind == numberToken:
		return &node{offset: first.start, value: first.value}
	case first.kind == nameToken && p.next.is("("):
		return p.arguments(first)
	case first.kind == nameToken:
		return p.indices(first)
	case first.is("("):
		inner := p.expression()
		p.close(first, ")")
		return inner
	case first.kind == endToken:
		fail(first.start, "the expression ends too soon: a number, a name or ( must follow")
	case first.is("["):
		fail(first.start, "square brackets are for indices; group with ( and )")
	}
	fail(first.start, "expected a number, a name or ( but found %s", p.quote(first))
	return nil
}

// index = "[" expression ("," expression)* "]"
func (p *parser) indices(name token) *node {
	n := &node{kind: nameNode, offset: name.start, text: name.text}
	for p.next.is("[") {
		open := p.advance()
		n.args = append(n.args, p.list()...)
		n.kind = indexNode
		p.close(open, "]")
	}
	return n
}

// arguments = expression ("," expression)* | expression loop+
func (p *parser) arguments(name token) *node {
	open := p.advance()
	n := call(name.text, name.start)
	if !p.next.is(")") {
		n.args = p.list()
	}
	if len(n.args) == 1 && p.next.is("for") {
		n = n.args[0]
		for _, l := range slices.Backward(p.loops()) {
			n = &node{kind: reduceNode, offset: name.start, text: name.text, args: []*node{n}, loop: l}
		}
	}
	p.close(open, ")")
	return n
}

func (p *parser) list() []*node {
	items := []*node{p.expression()}
	for !p.atCommaInNumber() && p.accept(",") {
		items = append(items, p.expression())
	}
	return items
}

// atCommaInNumber is true at the comma of 1,000 or 0,05, since nobody begins an argument with a needless 0.
func (p *parser) atCommaInNumber() bool {
	return p.next.is(",") && p.last.kind == numberToken && p.last.end == p.next.start &&
		strings.HasPrefix(p.text[p.next.end:], "0") && skipDigits(p.text, p.next.end) > p.next.end+1
}

// loop = "for" name "in" sum ".." sum
func (p *parser) loops() (loops []*loop) {
	const form = `a range has the form "for i in 1..n"`
	defer func(depth int) { p.depth = depth }(p.depth)
	for p.accept("for") {
		p.descend()
		index := p.advance()
		if index.kind != nameToken || !p.accept("in") && !p.accept("==") {
			fail(index.start, form)
		}
		from := p.sum()
		if !p.accept("..") {
			fail(p.next.start, form)
		}
		if strings.HasPrefix(p.text[p.last.end:], ".") {
			fail(p.last.start, form)
		}
		loops = append(loops, &loop{index: index.text, from: from, to: p.sum()})
	}
	return loops
}

func (p *parser) close(open token, symbol string) {
	switch {
	case p.accept(symbol):
	case p.next.kind == endToken:
		fail(open.start, "this %s is never closed; add %s", open.text, symbol)
	case p.next.is(")") || p.next.is("]"):
		fail(p.next.start, "expected %s but found %s", symbol, p.next.text)
	default:
		p.failAfterOperand()
	}
}

// failAfterOperand explains a token that cannot follow a whole operand.
func (p *parser) failAfterOperand() {
	at := p.next.start
	_, afterFunction := functions[strings.ToLower(p.last.text)]
	switch {
	case p.next.is(")") || p.next.is("]"):
		fail(at, "this %s closes no bracket", p.next.text)
	case p.next.is(",") && p.last.kind == numberToken && skipDigits(p.text, p.next.end) > p.next.end:
		fail(at, "unexpected comma; write decimals with a point, as in 1.5, and thousands with no mark")
	case p.next.is(","):
		fail(at, "unexpected comma; give each expression, constraint or range by itself")
	case p.next.is("for"):
		fail(at, `"for" belongs in sum, prod, min or max, or at the end of a constraint or an equation`)
	case afterFunction:
		fail(at, "a function needs brackets right after its name: write %s(…)", p.last.text)
	case p.next.kind == nameToken || p.next.kind == numberToken || p.next.is("(") || p.next.is("√"):
		fail(at, "an operator is missing before %s; write * to multiply", p.quote(p.next))
	}
	fail(at, "unexpected %s", p.quote(p.next))
}

func (p *parser) quote(t token) string { return spelling.Quote(p.text[t.start:t.end]) }

func call(name string, offset int, args ...*node) *node {
	return &node{kind: callNode, offset: offset, text: name, args: args}
}
