package formula

import (
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
)

// choose gives then where a condition holds, and otherwise where it does not. Where a NaN leaves it
// undecided it gives NaN, so that a failed evaluation cannot pass for a good one. The parts of a
// condition are decided from the left, so in a > 0 && log(a) < 1 the first guards the second.
func (s *Scope) choose(condition *node, then, otherwise array) array {
	switch condition.kind {
	case groupNode:
		return s.choose(condition.operands[0], then, otherwise)
	case logicNode:
		for k, operand := range slices.Backward(condition.operands) {
			result := s.choose(operand, then, otherwise)
			switch {
			case k == 0:
				return result
			case condition.operators[0].symbol == "&&":
				then = result
			default:
				otherwise = result
			}
		}
	case comparisonNode:
		sides := s.sides(condition)
		for k, op := range slices.Backward(condition.operators) {
			then = s.compare(op, sides[k], sides[k+1], then, otherwise)
		}
		return then
	}
	return s.compare(operator{"!=", condition.start}, s.unroll(condition), constant(0), then, otherwise)
}

func (s *Scope) unrollAll(nodes []*node) []array {
	arrays := make([]array, len(nodes))
	for k, n := range nodes {
		arrays[k] = s.unroll(n)
	}
	return arrays
}

func (s *Scope) compare(op operator, a, b, then, otherwise array) array {
	switch op.symbol {
	case "=":
		s.source.fail(op.at, `a formula assigns nothing; give only its right side, or compare with "=="`)
	case ">", ">=":
		a, b = b, a
	case "!=":
		then, otherwise = otherwise, then
	}
	undecided := graph.Const(math.NaN())
	return s.fill(op.at, []array{a, b, then, otherwise}, func(k int) graph.Value {
		a, b, then, otherwise := pick(a, k), pick(b, k), pick(then, k), pick(otherwise, k)
		switch op.symbol {
		case "<", ">":
			return graph.If(graph.Less(a, b), then, graph.If(graph.LessEq(b, a), otherwise, undecided))
		case "<=", ">=":
			return graph.If(graph.LessEq(a, b), then, graph.If(graph.Less(b, a), otherwise, undecided))
		}
		unequal := graph.If(graph.Less(a, b), otherwise, graph.If(graph.Less(b, a), otherwise, undecided))
		return graph.If(graph.Equal(a, b), then, unequal)
	})
}
