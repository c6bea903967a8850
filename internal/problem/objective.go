package problem

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/benchmark"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// The labels under which a spec's formulas report their errors.
const costLabel = "formula"

func constraintLabel(k int) string       { return "constraint " + strconv.Itoa(k+1) }
func definitionLabel(name string) string { return "definition of " + name }

func (s Spec) constraintSources() []formula.Source {
	sources := make([]formula.Source, len(s.Constraints))
	for k, text := range s.Constraints {
		sources[k] = formula.Source{Label: constraintLabel(k), Text: text}
	}
	return sources
}

// mostSides is the number of constraints up to which their sides are shown.
const mostSides = 10_000

// formulas are the compiled formulas of a spec. Their inputs are the variables, and then any named outputs.
type formulas struct {
	graph       *graph.Graph
	x, inputs   []graph.Value
	cost        graph.Value // unless the objective gives its own
	constraints formula.Constraints
}

// newScope returns the spec's variables and definitions, on the first inputs of a new graph.
func (s Spec) newScope() (*graph.Graph, []graph.Value, *formula.Scope) {
	g := graph.New()
	x := formula.Inputs(g, s.Dim)
	scope := formula.NewScope(g, x)
	first := 0
	for j, variable := range s.Variables {
		name, index, _ := strings.Cut(variable.Name, "[")
		if index == "" || index == "1]" {
			first = j
		}
		if name == "" || j+1 < len(s.Variables) && strings.HasPrefix(s.Variables[j+1].Name, name+"[") {
			continue
		}
		scope.BindChoices(name, x[first:j+1], variable.Choices)
		for key, property := range s.Properties[name] {
			if property.Numbers != nil {
				scope.BindProperty(name, key, property.Numbers)
			}
		}
	}
	for name, source := range s.definitionSources() {
		scope.Define(name, source)
	}
	return g, x, scope
}

func (s Spec) definitionSources() map[string]formula.Source {
	sources := map[string]formula.Source{}
	for name, text := range s.Definitions {
		sources[name] = formula.Source{Label: definitionLabel(name), Text: text}
	}
	return sources
}

func (s Spec) compile() (f formulas, err error) {
	var scope *formula.Scope
	f.graph, f.x, scope = s.newScope()
	if f.inputs = f.x; s.hasNamedOutputs() {
		f.inputs = formula.Inputs(f.graph, s.Dim+s.Program.Outputs)
		outputs := f.inputs[s.Dim:]
		f.cost = outputs[0]
		for _, o := range s.Program.Named {
			if key := formula.Key(o.Name); slices.Contains(scope.Names(), key) || s.hasUnnamed(key) {
				return f, fmt.Errorf("the output %q has the name of a variable, a definition or another output; rename one", o.Name)
			}
			scope.Bind(o.Name, outputs[:max(o.Count, 1)])
			outputs = outputs[max(o.Count, 1):]
		}
	}
	if s.Formula != "" || !s.Builtin() && !s.External() {
		if f.cost, err = scope.Number(formula.Source{Label: costLabel, Text: s.Formula}); err != nil {
			return f, err
		}
	}
	if f.constraints, err = scope.Constraints(s.constraintSources()); err != nil {
		return f, err
	}
	for _, name := range slices.Sorted(maps.Keys(s.Definitions)) {
		if err := scope.Check(name); err != nil {
			return f, err
		}
	}
	return f, nil
}

// hasUnnamed reports whether a name such as x2 is that of a variable which has no other.
func (s Spec) hasUnnamed(name string) bool {
	j, err := strconv.Atoi(strings.TrimPrefix(name, "x"))
	return err == nil && j >= 1 && j <= len(s.Variables) && s.Variables[j-1].Name == ""
}

// sides returns what evaluate.Objective says of them, for constraints that follow so many which have none.
func (f formulas) sides(without int) (func(x, row []float64) []float64, []string) {
	if n := len(f.constraints.Values); n == 0 || n+without > mostSides {
		return nil, nil
	}
	function, named := f.graph.Function(len(f.inputs), f.constraints.Sides...), len(f.inputs)-len(f.x)
	relations := append(make([]string, without), f.constraints.Relations...)
	return func(x, row []float64) []float64 {
		sides := make([]float64, 2*len(relations))
		function.Eval(slices.Concat(x, row[len(row)-named:]), sides[2*without:])
		for k, relation := range relations {
			if relation == "" {
				sides[2*k], sides[2*k+1] = math.NaN(), math.NaN()
			}
		}
		return sides
	}, relations
}

func (f formulas) attach(p *tlbo.Problem) {
	o := formula.Objective{Function: f.graph.Function(len(f.x), append([]graph.Value{f.cost}, f.constraints.Values...)...)}
	o.Sides, o.Relations = f.sides(0)
	p.Objective, p.Constraints = o, f.constraints.Descriptions
}

func (s Spec) attachFormula(p *tlbo.Problem) error {
	f, err := s.compile()
	if err == nil {
		f.attach(p)
	}
	return err
}

func (s Spec) function() (benchmark.Function, error) {
	function, err := benchmark.Lookup(s.Function)
	if err == nil && s.ShiftSeed != nil {
		function = function.Shifted(*s.ShiftSeed)
	}
	return function, err
}

func (s Spec) attachBuiltin(p *tlbo.Problem) error {
	function, err := s.function()
	if err != nil {
		return err
	}
	plain, err := function.ProblemIn(p.Variables)
	if err != nil {
		return err
	}
	if len(s.Constraints) == 0 {
		p.Objective = plain.Objective
		if !s.Maximize {
			p.Optimum = plain.Optimum
		}
		return nil
	}
	f, err := s.compile()
	if err != nil {
		return err
	}
	f.cost, err = evaluate.Declared(plain.Objective).Cost(f.graph, f.x)
	if err == nil {
		f.attach(p)
	}
	return err
}
