package formula

import (
	"slices"
	"strings"
)

type nodeKind uint8

const (
	numberNode     nodeKind = iota
	nameNode                // text
	textNode                // "text"
	callNode                // text(operands...)
	groupNode               // (operands[0])
	listNode                // [operands...]
	indexNode               // operands[0][operands[1]]
	rangeNode               // first:last or first:step:last
	negationNode            // -operands[0]
	arithmeticNode          // operands joined by operators, from left to right
	comparisonNode          // likewise, as in a <= b <= c
	logicNode               // likewise, by && or by ||
	choiceNode              // operands[0] ? operands[1] : operands[2]
)

// A node holds a whole run such as a + b - c, so that a long sum makes a wide tree, not a deep one.
type node struct {
	kind       nodeKind
	start, end int
	text       string
	number     float64
	operands   []*node
	operators  []operator // operators[k] stands before operands[k+1]
}

type operator struct {
	symbol string
	at     int
}

// A parser has a method for each level of precedence, from the loosest (choice) to the tightest.
type parser struct {
	lexer
	token, last token
	nesting     int
}

func parse(source *Source) *node {
	if len(source.Text) > maxText {
		source.fail(0, "the formula has %d bytes and the limit is %d; write it with arrays",
			len(source.Text), maxText)
	}
	p := parser{lexer: lexer{source: source}}
	p.advance()
	if p.token.kind == endToken {
		source.fail(0, "the formula is empty")
	}
	root := p.choice()
	if p.token.kind != endToken {
		p.failAfterOperand()
	}
	return root
}

func (p *parser) advance() { p.last, p.token = p.token, p.next() }

func (p *parser) sees(symbols ...string) bool {
	return p.token.kind == symbolToken && slices.Contains(symbols, p.token.text)
}

func (p *parser) accept(symbol string) bool {
	seen := p.sees(symbol)
	if seen {
		p.advance()
	}
	return seen
}

func (p *parser) spelling(t token) string { return p.source.Text[t.start:t.end] }

// node returns a node that began at start and ends with the last token read.
func (p *parser) node(kind nodeKind, start int, operands ...*node) *node {
	return &node{kind: kind, start: start, end: p.last.end, operands: operands}
}

func (p *parser) nested(parse func() *node) *node {
	if p.nesting++; p.nesting > maxNesting {
		p.source.fail(p.token.start, "the formula nests more than %d deep; name its parts under [define]",
			maxNesting)
	}
	n := parse()
	p.nesting--
	return n
}

func (p *parser) choice() *node {
	condition := p.or()
	question := p.token
	if !p.accept("?") {
		return condition
	}
	then := p.nested(p.choice)
	if !p.accept(":") {
		if p.token.kind != endToken && !p.sees(")", "]", ",") {
			p.failAfterOperand()
		}
		p.source.fail(question.start, `this "?" has no ":"; write condition ? a : b`)
	}
	return p.node(choiceNode, condition.start, condition, then, p.nested(p.choice))
}

func (p *parser) or() *node  { return p.run(logicNode, p.and, "||") }
func (p *parser) and() *node { return p.run(logicNode, p.comparison, "&&") }

func (p *parser) comparison() *node {
	return p.run(comparisonNode, p.sum, "<", "<=", ">", ">=", "==", "!=", "=")
}

func (p *parser) sum() *node     { return p.run(arithmeticNode, p.product, "+", "-") }
func (p *parser) product() *node { return p.run(arithmeticNode, p.signed, "*", "/") }

func (p *parser) run(kind nodeKind, operand func() *node, symbols ...string) *node {
	first := operand()
	if !p.sees(symbols...) {
		return first
	}
	n := p.node(kind, first.start, first)
	for p.sees(symbols...) {
		n.operators = append(n.operators, operator{p.token.text, p.token.start})
		p.advance()
		n.operands = append(n.operands, operand())
	}
	n.end = p.last.end
	return n
}

func (p *parser) signed() *node {
	start := p.token.start
	switch {
	case p.accept("-"):
		return p.node(negationNode, start, p.nested(p.signed))
	case p.accept("+"):
		return p.nested(p.signed)
	}
	return p.power()
}

func (p *parser) power() *node {
	base := p.indexed()
	var exponent *node
	caret := p.token
	switch {
	case p.accept("^"):
		exponent = p.nested(p.signed)
	case caret.kind == superscriptToken:
		exponent = p.leaf(numberNode)
	default:
		return base
	}
	n := p.node(arithmeticNode, base.start, base, exponent)
	n.operators = []operator{{"^", caret.start}}
	return n
}

func (p *parser) indexed() *node { return p.indices(p.operand()) }

func (p *parser) indices(array *node) *node {
	open := p.token
	if !p.accept("[") {
		return array
	}
	index := p.nested(p.span)
	if p.sees(",") {
		p.source.fail(p.token.start, "arrays take one index; to pick several elements write x[[1, 3]]")
	}
	p.close(open, "]")
	n := p.node(indexNode, array.start, array, index)
	return p.nested(func() *node { return p.indices(n) })
}

func (p *parser) leaf(kind nodeKind) *node {
	p.advance()
	n := p.node(kind, p.last.start)
	n.text, n.number = p.last.text, p.last.number
	return n
}

func (p *parser) operand() *node {
	first := p.token
	switch {
	case first.kind == numberToken:
		return p.leaf(numberNode)
	case first.kind == textToken:
		return p.leaf(textNode)
	case first.kind == nameToken:
		n := p.leaf(nameNode)
		if p.accept("(") {
			n.kind, n.operands, n.end = callNode, p.list(")"), p.last.end
		}
		return n
	case p.accept("["):
		return p.node(listNode, first.start, p.list("]")...)
	case !p.accept("("):
		p.failForOperand()
	}
	n := p.nested(p.span)
	p.close(first, ")")
	return p.node(groupNode, first.start, n)
}

// list reads what lies between the bracket just read and its partner.
func (p *parser) list(closing string) []*node {
	open := p.last
	var items []*node
	for !p.sees(closing) && p.token.kind != endToken {
		if items = append(items, p.nested(p.span)); !p.accept(",") {
			break
		}
	}
	p.close(open, closing)
	return items
}

// span reads an expression or, as brackets allow, a range.
func (p *parser) span() *node {
	n := p.run(rangeNode, p.choice, ":")
	if n.kind == rangeNode && len(n.operands) > 3 {
		p.source.fail(n.operators[2].at, "a range is first:last or first:step:last")
	}
	return n
}

func (p *parser) close(open token, closing string) {
	switch {
	case p.accept(closing):
	case p.token.kind == endToken:
		p.source.fail(open.start, "this %q is never closed; add %q", open.text, closing)
	case p.sees(")", "]"):
		p.source.fail(p.token.start, "%q does not match the open %q; write %q", p.token.text, open.text, closing)
	default:
		p.failAfterOperand()
	}
}

func (p *parser) failForOperand() {
	switch {
	case p.token.kind == endToken:
		p.source.fail(p.last.start, "the formula ends after %q; add what follows it", p.spelling(p.last))
	case p.sees(":") && p.last.text == "[", p.sees("]") && p.last.text == ":":
		p.source.fail(p.token.start, "a range needs both its ends, as in x[1:3] or x[2:n]")
	}
	p.source.fail(p.token.start, "a number or a name is missing before %s", quote(p.spelling(p.token)))
}

func (p *parser) failAfterOperand() {
	at, left, right := p.token.start, p.spelling(p.last), p.spelling(p.token)
	switch {
	case p.token.kind == textToken:
		p.source.failAtSymbol(at)
	case p.sees(")", "]"):
		p.source.fail(at, "this %q closes nothing; remove it, or add its partner", right)
	case p.sees(","):
		p.source.fail(at, "a comma separates only arguments and array elements; write decimals like 1.5")
	case p.sees(":"):
		p.source.fail(at, `this ":" follows no "?"; a range needs brackets, as in (1:n)`)
	case p.last.kind == superscriptToken && (p.sees("^") || p.token.kind == superscriptToken):
		p.source.fail(at, "a power of a power needs brackets, as in (a^2)^3")
	case p.token.kind == nameToken && slices.Contains([]string{"if", "else", "for", "and", "or"}, right):
		p.source.fail(at, "formulas have no %q; they have c ? a : b, &&, || and arrays, as in sum(x^2)", right)
	case p.last.kind == nameToken && isFunction(p.last.text):
		p.source.fail(at, "a function needs brackets; write %s(...)", left)
	case p.last.kind == numberToken && at == p.last.end && isFortranExponent(p.source.Text[at:]):
		p.source.fail(at, "an operator is missing; for a power of ten write e, as in 1.5e3")
	}
	p.source.fail(at, "an operator is missing; to multiply, write %s*%s",
		firstRunes(left, windowRunes), firstRunes(right, windowRunes))
}

func isFortranExponent(text string) bool {
	digits := strings.TrimLeft(text[1:], "+-")
	return (text[0] == 'd' || text[0] == 'D') && digits != "" && isDigit(rune(digits[0]))
}
