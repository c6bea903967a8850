package formula

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
)

// unroll adds an expression to the graph, element by element.
func (s *Scope) unroll(n *node) array {
	if s.depth++; s.depth > maxDepth {
		s.source.fail(n.start, "formulas and the definitions that they use nest more than %d deep", maxDepth)
	}
	defer func() { s.depth-- }()
	switch n.kind {
	case numberNode:
		return constant(n.number)
	case nameNode:
		return s.lookup(n)
	case textNode:
		s.source.failAtSymbol(n.start)
		return nil
	case callNode:
		return s.call(n)
	case groupNode:
		return s.unroll(n.operands[0])
	case listNode:
		return s.list(n)
	case indexNode:
		return s.index(n)
	case rangeNode:
		return s.span(n)
	case negationNode:
		return s.each(n.start, graph.Neg, s.unroll(n.operands[0]))
	case arithmeticNode:
		return s.arithmetic(n)
	case choiceNode:
		return s.choose(n.operands[0], s.unroll(n.operands[1]), s.unroll(n.operands[2]))
	default:
		return s.choose(n, constant(1), constant(0))
	}
}

// spend counts operations before they are made. Those that the graph folds or shares count too, as
// they take time.
func (s *Scope) spend(at, operations int) {
	if s.operations += operations; max(s.operations, s.graph.Len()) > maxOperations {
		s.source.fail(at, "the formulas unroll to more than %d operations; use fewer variables, or an "+
			"external objective", maxOperations)
	}
}

// fill returns as many elements as the arrays have. Numbers fit any length.
func (s *Scope) fill(at int, arrays []array, element func(k int) graph.Value) array {
	length := 1
	for _, a := range arrays {
		if length == 1 {
			length = len(a)
		} else if len(a) != 1 && len(a) != length {
			s.source.fail(at, "these arrays differ in length, %d and %d; make them alike, as x[2:n] and "+
				"x[1:n-1] are", length, len(a))
		}
	}
	result := make(array, length)
	for k := range result {
		s.spend(at, 1)
		result[k] = element(k)
	}
	return result
}

// pick returns element k of an array, or the number that stands for all of them.
func pick(a array, k int) graph.Value { return a[min(k, len(a)-1)] }

func (s *Scope) each(at int, f func(graph.Value) graph.Value, a array) array {
	return s.fill(at, []array{a}, func(k int) graph.Value { return f(a[k]) })
}

func (s *Scope) pairs(at int, f func(a, b graph.Value) graph.Value, a, b array) array {
	return s.fill(at, []array{a, b}, func(k int) graph.Value { return f(pick(a, k), pick(b, k)) })
}

func (s *Scope) arithmetic(n *node) array {
	result := s.unroll(n.operands[0])
	for k, op := range n.operators {
		result = s.pairs(op.at, arithmeticOperator(op.symbol), result, s.unroll(n.operands[k+1]))
	}
	return result
}

func arithmeticOperator(symbol string) func(a, b graph.Value) graph.Value {
	switch symbol {
	case "+":
		return graph.Add
	case "-":
		return graph.Sub
	case "*":
		return graph.Mul
	case "/":
		return graph.Div
	}
	return graph.Pow
}

func (s *Scope) list(n *node) array {
	var result array
	for _, item := range n.operands {
		elements := s.unroll(item)
		s.spend(item.start, len(elements))
		result = append(result, elements...)
	}
	return result
}

func (s *Scope) index(n *node) array {
	base, index := n.operands[0], n.operands[1]
	elements := s.unroll(base)
	end := s.end
	s.end = len(elements)
	positions := s.unroll(index)
	s.end = end
	name := firstRunes(s.source.Text[base.start:base.end], windowRunes)
	return s.each(index.start, func(position graph.Value) graph.Value {
		return elements[s.position(s.fixed(position, index), len(elements), name, index.start)]
	}, positions)
}

// position turns a user's index into Go's.
func (s *Scope) position(index float64, length int, name string, at int) int {
	switch {
	case index != math.Trunc(index):
		s.source.fail(at, "the index %v is not a whole number; use floor(...)", index)
	case index < 1:
		s.source.fail(at, "indices start at 1: the first element is %[1]s[1], and the last is %[1]s[end]", name)
	case index > float64(length):
		cure := ""
		if name == "x" && s.names[name] == nil {
			cure = "; for more variables, raise --dim or add their bounds"
		}
		s.source.fail(at, "there is no element %.0f, as %s has %d%s", index, name, length, cure)
	}
	return int(index) - 1
}

func (s *Scope) fixed(value graph.Value, n *node) float64 {
	c, ok := value.Constant()
	if !ok {
		s.source.fail(n.start, "an index or a range cannot depend on the variables; to pick element k of "+
			"three, write sum(a*(k == (1:3)))")
	}
	return c
}

func (s *Scope) span(n *node) array {
	var parts []float64
	for _, operand := range n.operands {
		value := s.unroll(operand)
		if len(value) != 1 {
			s.source.fail(operand.start, "a range needs one number here, not an array of %d", len(value))
		}
		c := s.fixed(value[0], operand)
		if c != math.Trunc(c) || math.IsInf(c, 0) {
			s.source.fail(operand.start, "a range takes whole numbers, and this is %v; use floor(...), or "+
				"scale the range, as in (0:10)/10", c)
		}
		parts = append(parts, c)
	}
	first, step, last := parts[0], 1.0, parts[len(parts)-1]
	if len(parts) == 3 {
		step = parts[1]
	}
	// A range may be just empty, as 2:n is in one variable. Any more is a slip.
	length := math.Floor((last-first)/step) + 1
	if step == 0 || length < 0 {
		s.source.fail(n.start, "steps of %v do not lead from %v to %v; a range is first:last or "+
			"first:step:last, as in n:-1:1", step, first, last)
	}
	s.spend(n.start, int(min(length, maxOperations+1)))
	return sequence(first, step, int(length))
}

func sequence(first, step float64, length int) array {
	result := make(array, length)
	for k := range result {
		result[k] = graph.Const(first + float64(float64(k)*step))
	}
	return result
}
