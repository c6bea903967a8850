package formula

import (
	"fmt"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const (
	maxConstraints = 1_000_000
	// longestElementName keeps the names of a long formula's many elements from filling memory.
	longestElementName = 120
)

// Constraints are the compiled constraints of a problem.
type Constraints struct {
	// Values are at most 0 where an inequality is met, and 0 where an equality is.
	Values       []graph.Value
	Descriptions []tlbo.Constraint
	// Sides has the left and the right side of each, and Relations what stands between them, or "".
	Sides     []graph.Value
	Relations []string
}

// Constraints compiles comparisons. Each link of a chain such as 0 <= a <= 1 is a constraint, and so
// is each element where arrays are compared.
func (s *Scope) Constraints(sources []Source) (all Constraints, err error) {
	defer catch(&err)
	for _, source := range sources {
		s.source = &source
		chain := s.chain(parse(s.source))
		sides := s.sides(chain)
		for k, op := range chain.operators {
			var values array
			if comparesText(chain) {
				values, op.symbol = s.choiceExcess(op, sides), ""
			} else {
				values = s.excess(op, sides[k], sides[k+1])
			}
			if len(all.Values)+len(values) > maxConstraints {
				source.fail(op.at, "the problem has more than %d constraints; join them with max(...)",
					maxConstraints)
			}
			all.add(source.Text[chain.operands[k].start:chain.operands[k+1].end], op, values, sides[k:k+2])
		}
	}
	return all, nil
}

func (s *Scope) chain(n *node) *node {
	for n.kind == groupNode {
		n = n.operands[0]
	}
	switch {
	case n.kind == logicNode && n.operators[0].symbol == "&&":
		s.source.fail(n.operators[0].at, "give each side of && as a constraint of its own")
	case n.kind == logicNode:
		s.source.fail(n.operators[0].at, "a constraint cannot use ||; for a <= 0 or b <= 0, write min(a, b) <= 0")
	case n.kind != comparisonNode:
		s.source.fail(n.end, `a constraint compares two sides with <=, >= or ==; add "<= 0", say`)
	}
	return n
}

// excess returns by how much the two sides break a comparison.
func (s *Scope) excess(op operator, left, right array) array {
	switch op.symbol {
	case "<", ">":
		s.source.fail(op.at, `a constraint cannot be strict, as the best point often lies on its edge; `+
			`write "%s=", with a margin if the edge is not allowed`, op.symbol)
	case "!=":
		s.source.fail(op.at, `a constraint cannot use "!="; write abs(a - b) >= 1, or another margin`)
	case ">=":
		left, right = right, left
	}
	return s.pairs(op.at, graph.Sub, left, right)
}

func (c *Constraints) add(text string, op operator, values array, sides []array) {
	if op.symbol == "=" {
		op.symbol = "=="
	}
	text = strings.Join(strings.Fields(printable(text)), " ")
	for k := range values {
		name := text
		if len(values) > 1 {
			name = fmt.Sprintf("%s (element %d)", firstRunes(text, longestElementName), k+1)
		}
		c.Descriptions = append(c.Descriptions, tlbo.Constraint{Name: name, Equality: op.symbol == "=="})
		c.Sides, c.Relations = append(c.Sides, pick(sides[0], k), pick(sides[1], k)), append(c.Relations, op.symbol)
	}
	c.Values = append(c.Values, values...)
}
