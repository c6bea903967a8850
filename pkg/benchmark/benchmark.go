// Package benchmark provides the 30 test functions of García-Monzó et al. (2019) as problems for
// package tlbo. docs/functions.md lists them.
package benchmark

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A Function is a test function to minimise. Get one from Lookup or All. Wherever a method takes a
// dimension, 0 means Dim.
type Function struct {
	ID   string // F1 to F30, as in the paper
	Name string
	// Dim is the paper's number of variables. The function has any from MinDim to MaxDim.
	Dim, MinDim, MaxDim int

	definition
}

// A definition holds what depends on the dimension n.
type definition struct {
	// formulas gives the named parts of the function, and last the function itself.
	formulas func(n int) []part
	domain   func(n, j int) (lower, upper float64)
	// minimum gives a nil point where it is unknown.
	minimum func(n int) (cost float64, x []float64)
	// lowerOutside marks a function that may fall below its minimum outside its domain.
	lowerOutside bool
	// shift, if set, is the seed of the place that the minimum is moved to.
	shift *uint64
}

type part struct{ name, text string }

// Lookup returns the function with an id or a name, in any case.
func Lookup(name string) (Function, error) {
	var names []string
	for _, f := range All() {
		if strings.EqualFold(name, f.ID) || strings.EqualFold(name, f.Name) {
			return f, nil
		}
		names = append(names, f.Name)
	}
	hint := suggest.Hint(name, names)
	if hint == "" {
		hint = "; choose F1 to F30, or a name such as sphere"
	}
	return Function{}, fmt.Errorf("unknown function %q%s", name, hint)
}

func (f Function) dimension(dim int) (int, error) {
	switch {
	case dim == 0:
		return f.Dim, nil
	case dim >= f.MinDim && dim <= f.MaxDim:
		return dim, nil
	case f.MinDim == f.MaxDim:
		return 0, fmt.Errorf("%s (%s) has exactly %d variables, not %d", f.Name, f.ID, f.Dim, dim)
	}
	return 0, fmt.Errorf("%s (%s) has from %d to %d variables, not %d", f.Name, f.ID, f.MinDim, f.MaxDim, dim)
}

// Domain returns the function's box, or nil if it lacks the dimension.
func (f Function) Domain(dim int) []tlbo.Variable {
	n, err := f.dimension(dim)
	if err != nil {
		return nil
	}
	box := make([]tlbo.Variable, n)
	for j := range box {
		box[j].Min, box[j].Max = f.domain(n, j)
	}
	return box
}

// Optimum returns the least cost in the domain, or nil if it is unknown in this dimension. Rounding
// can put a computed cost a little below it.
func (f Function) Optimum(dim int) *float64 {
	if box := f.Domain(dim); box != nil {
		return f.optimumIn(box)
	}
	return nil
}

// Problem returns the function over its domain.
func (f Function) Problem(dim int) (*tlbo.Problem, error) {
	if _, err := f.dimension(dim); err != nil {
		return nil, err
	}
	return f.ProblemIn(f.Domain(dim))
}

// ProblemIn returns the function over variables of the caller's choice. The problem has an Optimum
// only if the known one is sure to hold for them.
func (f Function) ProblemIn(variables []tlbo.Variable) (*tlbo.Problem, error) {
	p := &tlbo.Problem{Name: f.Name, Variables: variables, Objective: formula.Objective{}}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	n, err := f.dimension(len(variables))
	if err != nil {
		return nil, err
	}
	cost := formula.Cost(f.unroll)
	if f.shift != nil {
		if cost, err = f.shifted(cost, variables); err != nil {
			return nil, err
		}
	}
	g := graph.New()
	value, err := cost(g, formula.Inputs(g, n))
	if err != nil {
		return nil, err
	}
	p.Objective = formula.Objective{Function: g.Function(n, value), Cost: cost}
	p.Optimum = f.optimumIn(variables)
	return p, nil
}

func (f Function) unroll(g *graph.Graph, x []graph.Value) (graph.Value, error) {
	scope, parts := formula.NewScope(g, x), f.formulas(len(x))
	for _, p := range parts[:len(parts)-1] {
		scope.Define(p.name, formula.Source{Label: f.Name, Text: p.text})
		if err := scope.Check(p.name); err != nil {
			return graph.Value{}, err
		}
	}
	return scope.Number(formula.Source{Label: f.Name, Text: parts[len(parts)-1].text})
}

func (f Function) optimumIn(variables []tlbo.Variable) *float64 {
	n := len(variables)
	cost, x := f.minimum(n)
	if x == nil {
		return nil
	}
	if f.shift != nil {
		x = f.destination(variables)
	} else if f.lowerOutside {
		for j, v := range variables {
			lower, upper := f.domain(n, j)
			if least, most := extent(v); least < lower || most > upper {
				return nil
			}
		}
	}
	// A start is valid exactly where the variables can take its values.
	reach := tlbo.Problem{Variables: variables, Objective: formula.Objective{}, Start: x}
	if reach.Validate() != nil {
		return nil
	}
	return &cost
}

func extent(v tlbo.Variable) (least, most float64) {
	if v.Values != nil {
		return slices.Min(v.Values), slices.Max(v.Values)
	}
	return v.Min, v.Max
}
