package formula

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
)

// An array is what every expression gives. A number is an array of one.
type array = []graph.Value

// A Scope compiles the formulas of one problem, which share its names. After an error it is spent.
type Scope struct {
	graph   *graph.Graph
	x       array
	names   map[string]*binding // the user's, by Key
	indices array               // i, made when first used

	source     *Source  // the formula being unrolled
	pending    []string // the definitions being unrolled, outermost first
	end        int      // the length of the array being indexed, or -1
	depth      int
	operations int
}

// A binding is a variable, or a definition that gets its value when first used.
type binding struct {
	value   array
	source  *Source // nil once the value is known
	pending bool
	used    bool
	choices []string // of a variable that has any
}

// NewScope returns a scope in which x is the given variables.
func NewScope(g *graph.Graph, x []graph.Value) *Scope {
	return &Scope{graph: g, x: x, names: map[string]*binding{}, end: -1}
}

// CheckName says why a formula could not refer to a name, if so.
func CheckName(name string) error {
	for at, r := range name {
		if !InName(r) || at == 0 && !startsName(r) {
			return fmt.Errorf("%s cannot be a name, because of its %s; use letters, digits and _, and begin "+
				"with a letter", quote(name), strconv.QuoteRune(r))
		}
	}
	if name == "" {
		return errors.New("a name cannot be empty")
	}
	return nil
}

// Bind names some of the variables. The caller keeps names distinct, by their Key.
func (s *Scope) Bind(name string, variables []graph.Value) {
	s.names[Key(name)] = &binding{value: variables}
}

// Define names a formula. Definitions may use one another in any order.
func (s *Scope) Define(name string, source Source) {
	s.names[Key(name)] = &binding{source: &source}
}

// Check compiles a definition, so that its faults come to light even if nothing uses it.
func (s *Scope) Check(name string) (err error) {
	defer catch(&err)
	s.resolve(Key(name), 0)
	return nil
}

// Number compiles a formula that must give one number.
func (s *Scope) Number(source Source) (_ graph.Value, err error) {
	defer catch(&err)
	s.source = &source
	root := parse(s.source)
	value := s.unroll(root)
	if len(value) != 1 {
		source.fail(root.start, "the formula gives %d numbers, but a cost is one; wrap it in sum(...), or pick "+
			"an element such as x[1]", len(value))
	}
	return value[0], nil
}

// Numbers compiles a formula that may give an array.
func (s *Scope) Numbers(source Source) (_ []graph.Value, err error) {
	defer catch(&err)
	s.source = &source
	return s.unroll(parse(s.source)), nil
}

// Names returns the user's, by their Key.
func (s *Scope) Names() []string { return slices.Sorted(maps.Keys(s.names)) }

// Used reports whether a formula has used a name.
func (s *Scope) Used(name string) bool { return s.names[Key(name)] != nil && s.names[Key(name)].used }

// resolve returns the value of a user's name, used at an offset in the current formula.
func (s *Scope) resolve(name string, at int) array {
	b := s.names[name]
	if b.used = true; b.pending {
		cycle := strings.Join(s.pending[slices.Index(s.pending, name):], " -> ")
		s.source.fail(at, "the definitions go round in a circle, %s -> %s; define one of them without the others",
			firstRunes(cycle, 4*windowRunes), firstRunes(name, windowRunes))
	}
	if b.source != nil {
		source, end := s.source, s.end
		s.source, s.end, s.pending, b.pending = b.source, -1, append(s.pending, name), true
		b.value = s.unroll(parse(b.source))
		s.source, s.end, s.pending, b.pending = source, end, s.pending[:len(s.pending)-1], false
		b.source = nil
	}
	return b.value
}

func (s *Scope) lookup(n *node) array {
	if s.x == nil && s.names[n.text] == nil && n.text != "pi" && n.text != "π" && n.text != "e" {
		s.source.fail(n.start, "%s is not a number; give one, or a formula such as 2*pi%s", quote(n.text),
			suggest.Hint(n.text, s.Names()))
	}
	value, known := s.named(n.text, n.start)
	if known {
		return value
	}
	if position, ok := numberedVariable(n.text); ok {
		x, _ := s.named("x", n.start)
		return array{x[s.position(float64(position), len(x), "x", n.start)]}
	}
	s.refuseDot(n)
	s.source.fail(n.start, "unknown name %s%s", quote(n.text), s.nameCure(n.text))
	return nil
}

func (s *Scope) named(name string, at int) (_ array, known bool) {
	if s.names[name] != nil {
		return s.resolve(name, at), true
	}
	switch name {
	case "x":
		return s.x, true
	case "n":
		return constant(float64(len(s.x))), true
	case "i":
		if s.indices == nil {
			s.indices = sequence(1, 1, len(s.x))
		}
		return s.indices, true
	case "pi", "π":
		return constant(math.Pi), true
	case "e":
		return constant(math.E), true
	case "end":
		return constant(float64(s.end)), s.end >= 0
	}
	return nil, false
}

func constant(c float64) array { return array{graph.Const(c)} }

// numberedVariable returns 3 for x3.
func numberedVariable(name string) (position int, ok bool) {
	digits, ok := strings.CutPrefix(name, "x")
	if !ok {
		return 0, false
	}
	position, err := strconv.Atoi(digits)
	return position, err == nil
}

func (s *Scope) nameCure(name string) string {
	stem := strings.TrimRightFunc(name, isDigit)
	digits := name[len(stem):]
	stem = strings.TrimSuffix(stem, "_")
	switch b := s.names[stem]; {
	case isFunction(name):
		return fmt.Sprintf("; it is a function, so write %s(...)", name)
	case digits != "" && strings.EqualFold(stem, "x") && b == nil:
		return fmt.Sprintf("; did you mean %q?", "x"+digits)
	case digits != "" && b != nil && len(b.value) > 1:
		return fmt.Sprintf("; did you mean %q?", stem+"["+digits+"]")
	}
	for at := range firstRunes(name, windowRunes) {
		if at < len(name) && s.isVariable(name[:at]) && s.isVariable(name[at:]) {
			return fmt.Sprintf("; to multiply, write %s*%s", name[:at], name[at:])
		}
	}
	own := s.Names()
	if hint := suggest.Hint(name, append(own, "x", "n", "i", "pi", "e")); hint != "" {
		return hint
	}
	if len(own) > 0 {
		return "; the problem's names are " + firstRunes(strings.Join(own, ", "), 2*windowRunes)
	}
	return "; the variables are x1, x2, ... and a problem file can give them other names"
}

func (s *Scope) isVariable(name string) bool {
	_, numbered := numberedVariable(name)
	return numbered || name == "pi" || s.names[name] != nil
}
