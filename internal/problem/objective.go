package problem

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/objective"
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

// formulas are the compiled formulas of a spec.
type formulas struct {
	graph       *graph.Graph
	x           []graph.Value
	cost        graph.Value // if the objective is a formula
	constraints formula.Constraints
}

func (s Spec) compile() (f formulas, err error) {
	f.graph = graph.New()
	f.x = formula.Inputs(f.graph, s.Dim)
	scope := formula.NewScope(f.graph, f.x)
	s.bindVariables(scope, f.x)
	for name, text := range s.Definitions {
		scope.Define(name, formula.Source{Label: definitionLabel(name), Text: text})
	}
	if !s.Builtin() && !s.External() {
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

func (s Spec) bindVariables(scope *formula.Scope, x []graph.Value) {
	first := 0
	for j, variable := range s.Variables {
		name, index, _ := strings.Cut(variable.Name, "[")
		if index == "" || index == "1]" {
			first = j
		}
		if name != "" {
			scope.Bind(name, x[first:j+1])
		}
	}
}

func (f formulas) attach(p *tlbo.Problem) {
	outputs := append([]graph.Value{f.cost}, f.constraints.Values...)
	p.Objective = formula.Objective{Function: f.graph.Function(len(f.x), outputs...)}
	p.Constraints = f.constraints.Descriptions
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

func (s Spec) attachExternal(p *tlbo.Problem, hint func(string)) (close func() error, err error) {
	f, err := s.compile()
	if err != nil {
		return nil, err
	}
	opened, err := objective.Open(*s.Program, hint)
	if err != nil {
		return nil, err
	}
	declared := opened.Declare()
	for k := 1; k < s.Program.Outputs; k++ {
		p.Constraints = append(p.Constraints, tlbo.Constraint{Name: "g" + strconv.Itoa(k)})
	}
	if len(f.constraints.Values) > 0 {
		declared.Screen = f.graph.Function(s.Dim, f.constraints.Values...)
		own := max(s.Program.Outputs, 1)
		for k := range f.constraints.Values {
			declared.Screened = append(declared.Screened, own-1+k)
		}
		declared.Leading, declared.Judge = own, func(x, row []float64) { declared.Screen.Eval(x, row[own:]) }
		p.Constraints = append(p.Constraints, f.constraints.Descriptions...)
	}
	p.Objective = external(declared)
	return opened.Close, nil
}

// An external is a library or a program, with any constraints that are formulas.
type external evaluate.Objective

func (e external) Declare() evaluate.Objective { return evaluate.Objective(e) }

// Evaluate is for points outside a run. One that fails is an error, which explains it.
func (e external) Evaluate(ctx context.Context, batch *tlbo.Batch) error {
	return evaluate.Each(ctx, e.Declare(), (*evaluate.Batch)(batch))
}
