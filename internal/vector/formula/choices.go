package formula

import (
	"slices"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
)

// BindChoices names variables whose values number some choices from 1.
func (s *Scope) BindChoices(name string, variables []graph.Value, choices []string) {
	s.names[Key(name)] = &binding{value: variables, choices: choices}
}

// BindProperty gives name.property the value that belongs to each variable's choice.
func (s *Scope) BindProperty(name, property string, values []float64) {
	var picked array
	for _, variable := range s.names[Key(name)].value {
		value := graph.Const(values[0])
		for k := 1; k < len(values); k++ {
			value = graph.If(graph.Equal(variable, graph.Const(float64(k+1))), graph.Const(values[k]), value)
		}
		picked = append(picked, value)
	}
	s.Bind(name+"."+property, picked)
}

// refuseDot explains an unknown name that has a dot in it.
func (s *Scope) refuseDot(n *node) {
	name, property, dotted := strings.Cut(n.text, ".")
	if !dotted {
		return
	}
	at := n.start + max(strings.IndexByte(s.source.Text[n.start:], '.'), 0)
	if b := s.names[name]; b != nil && b.choices != nil {
		s.source.fail(at, "the choices of %s have no number %s%s", quote(name), quote(property), suggest.Hint(n.text, s.Names()))
	}
	if hint := suggest.Hint(n.text, s.Names()); hint != "" {
		s.source.fail(n.start, "unknown name %s%s", quote(n.text), hint)
	}
	s.source.failAtSymbol(at)
}

func comparesText(comparison *node) bool {
	return slices.ContainsFunc(comparison.operands, func(n *node) bool { return n.kind == textNode })
}

// sides unrolls the operands of a comparison, in which a choice's name stands for its number.
func (s *Scope) sides(comparison *node) []array {
	if !comparesText(comparison) {
		return s.unrollAll(comparison.operands)
	}
	text, variable, op := comparison.operands[0], comparison.operands[1], comparison.operators[0]
	if variable.kind == textNode {
		text, variable = variable, text
	}
	values := s.unroll(variable)
	for variable.kind == indexNode || variable.kind == groupNode {
		variable = variable.operands[0]
	}
	b := s.names[variable.text]
	switch {
	case len(comparison.operands) > 2 || variable.kind != nameNode || b == nil || b.choices == nil:
		s.source.fail(text.start, `a text can only be compared with a variable that has choices, as in metal == "steel"`)
	case op.symbol != "==" && op.symbol != "!=" && op.symbol != "=":
		s.source.fail(op.at, "choices have no order; compare them with == or !=")
	case !slices.Contains(b.choices, text.text):
		s.source.fail(text.start, "%s is no choice of %s%s", quote(text.text), variable.text, suggest.Hint(text.text, b.choices))
	}
	return []array{values, constant(float64(1 + slices.Index(b.choices, text.text)))}
}

// choiceExcess makes an inequality of a comparison with a choice's name: 1 where it is broken, else 0.
func (s *Scope) choiceExcess(op operator, sides []array) array {
	if op.symbol == "=" {
		op.symbol = "=="
	}
	return s.compare(op, sides[0], sides[1], constant(0), constant(1))
}
