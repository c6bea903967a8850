package formula

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
)

// A function takes a fixed number of arguments or, if that is 0, any number from 1.
type function struct {
	arguments int
	apply     func(s *Scope, call *node, args []array) array
}

var (
	functionTable map[string]function
	fillFunctions sync.Once
)

func functions() map[string]function {
	fillFunctions.Do(func() {
		functionTable = map[string]function{
			"abs": elementwise(graph.Abs), "sqrt": elementwise(graph.Sqrt),
			"exp": elementwise(graph.Exp), "log": elementwise(graph.Log), "log10": elementwise(graph.Log10),
			"sin": elementwise(graph.Sin), "cos": elementwise(graph.Cos), "tan": elementwise(graph.Tan),
			"asin": elementwise(graph.Asin), "acos": elementwise(graph.Acos), "atan": elementwise(graph.Atan),
			"sinh": elementwise(graph.Sinh), "cosh": elementwise(graph.Cosh), "tanh": elementwise(graph.Tanh),
			"floor": elementwise(graph.Floor), "ceil": elementwise(graph.Ceil), "round": elementwise(graph.Round),
			"atan2": {2, (*Scope).atan2}, "min": extreme(graph.Min), "max": extreme(graph.Max),
			"sum": total(graph.Add, 0), "prod": total(graph.Mul, 1),
			"mean": {1, (*Scope).mean}, "cumsum": {1, (*Scope).cumsum},
		}
	})
	return functionTable
}

func isFunction(name string) bool { return functions()[name].apply != nil }

func (s *Scope) call(n *node) array {
	f, count := functions()[n.text], len(n.operands)
	switch {
	case f.apply == nil:
		s.refuseDot(n)
		s.source.fail(n.start, "%s is not a function%s", quote(n.text), s.functionCure(n.text))
	case count == 0:
		s.source.fail(n.start, "%s has nothing to work on; put it between the brackets", n.text)
	case f.arguments == 2 && count != 2:
		s.source.fail(n.start, "%[1]s takes two arguments, as in %[1]s(y, x)", n.text)
	case f.arguments == 1 && count > 1:
		s.source.fail(n.operands[1].start, "%s takes one argument; write decimals like 1.5, and arrays like "+
			"[a, b]", n.text)
	}
	return f.apply(s, n, s.unrollAll(n.operands))
}

func (s *Scope) functionCure(name string) string {
	if name == "x" {
		return "; write x[1] to pick an element, or x*(...) to multiply"
	}
	if s.isVariable(name) || name == "n" || name == "i" || name == "e" {
		return "; to multiply, write " + firstRunes(name, windowRunes) + "*(...), and to index, use [ ]"
	}
	// Names from other languages, which spelling would not find.
	if cure, known := map[string]string{
		"ln": "log(a)", "log2": "log(a)/log(2)", "pow": "a^b", "power": "a^b", "sqr": "a^2", "square": "a^2",
		"norm": "sqrt(sum(a^2))", "hypot": "sqrt(a^2 + b^2)", "dot": "sum(a*b)", "mod": "a - b*floor(a/b)",
		"if": "c ? a : b", "ifelse": "c ? a : b", "where": "c ? a : b", "sign": "(a > 0) - (a < 0)",
		"len": "n", "length": "n", "numel": "n", "c": "[a, b]", "maximum": "max(a)", "minimum": "min(a)",
		"arcsin": "asin(a)", "arccos": "acos(a)", "arctan": "atan(a)", "product": "prod(a)",
		"f": "the formula alone, without f(x) =",
	}[strings.ToLower(name)]; known {
		return "; write " + cure
	}
	names := slices.Sorted(maps.Keys(functions()))
	if hint := suggest.Hint(name, names); hint != "" {
		return hint
	}
	return "; the functions are " + strings.Join(names, ", ")
}

func elementwise(f func(graph.Value) graph.Value) function {
	return function{1, func(s *Scope, call *node, args []array) array { return s.each(call.start, f, args[0]) }}
}

func (s *Scope) atan2(call *node, args []array) array {
	return s.pairs(call.start, graph.Atan2, args[0], args[1])
}

// fold combines the elements of an array from left to right.
func (s *Scope) fold(call *node, f func(a, b graph.Value) graph.Value, a array) array {
	if len(a) == 0 {
		s.source.fail(call.start, "%s has no value for an empty array; check the range", call.text)
	}
	s.spend(call.start, len(a))
	result := a[0]
	for _, element := range a[1:] {
		result = f(result, element)
	}
	return array{result}
}

func total(f func(a, b graph.Value) graph.Value, empty float64) function {
	return function{1, func(s *Scope, call *node, args []array) array {
		if len(args[0]) == 0 {
			return constant(empty)
		}
		return s.fold(call, f, args[0])
	}}
}

// extreme works over the elements of one argument, or element by element over several.
func extreme(f func(a, b graph.Value) graph.Value) function {
	return function{0, func(s *Scope, call *node, args []array) array {
		result := args[0]
		if len(args) == 1 {
			return s.fold(call, f, result)
		}
		for k, arg := range args[1:] {
			result = s.pairs(call.operands[k+1].start, f, result, arg)
		}
		return result
	}}
}

func (s *Scope) mean(call *node, args []array) array {
	return s.pairs(call.start, graph.Div, s.fold(call, graph.Add, args[0]), constant(float64(len(args[0]))))
}

func (s *Scope) cumsum(call *node, args []array) array {
	s.spend(call.start, len(args[0]))
	sums := slices.Clone(args[0])
	for k := 1; k < len(sums); k++ {
		sums[k] = graph.Add(sums[k-1], sums[k])
	}
	return sums
}
