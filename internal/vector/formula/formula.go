// Package formula compiles the formulas that users write, and those of the built-in functions, into
// expression graphs. Arrays are unrolled, so nothing is left to interpret when a point is evaluated.
package formula

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// Below these limits, time and memory grow in step with the size of a formula.
const (
	maxText       = 4 << 20   // bytes in one formula
	maxNesting    = 1000      // brackets, signs and powers within one another
	maxDepth      = 100_000   // the same, counted through the definitions that a formula uses
	maxOperations = 8_000_000 // in all the formulas of a scope, once their arrays are unrolled
)

// A Source is the text of a formula, and the label under which its errors are reported.
type Source struct {
	Label, Text string
}

// A Cost adds a function of the variables x to a graph.
type Cost func(g *graph.Graph, x []graph.Value) (graph.Value, error)

// Cost compiles the source with only the built-in names in scope.
func (s Source) Cost(g *graph.Graph, x []graph.Value) (graph.Value, error) {
	return NewScope(g, x).Number(s)
}

// Inputs returns the first n inputs of a graph.
func Inputs(g *graph.Graph, n int) []graph.Value {
	x := make([]graph.Value, n)
	for j := range x {
		x[j] = g.Input(j)
	}
	return x
}

// An Objective is a compiled graph whose outputs are the cost, then a value for each constraint.
type Objective struct {
	Function *graph.Function
	// These may be nil, and are as in evaluate.Objective.
	Cost      Cost
	Sides     func(x, row []float64) []float64
	Relations []string
}

// Declare lets a run evaluate the objective as vector code.
func (o Objective) Declare() evaluate.Objective {
	return evaluate.Objective{Formula: o.Function, Cost: o.Cost, Sides: o.Sides, Relations: o.Relations}
}

// Evaluate computes the outputs of each point in turn.
func (o Objective) Evaluate(_ context.Context, batch *tlbo.Batch) error {
	for i, x := range batch.Points {
		o.Function.Eval(x, batch.Outputs[i])
	}
	return nil
}

// Constant returns the value of a number, or of a formula without variables such as -pi/2. It lets
// inf and nan through, for the caller to refuse by name.
func Constant(source Source) (float64, error) {
	numbers, err := Constants(source, nil)
	if err == nil && len(numbers) != 1 {
		err = &Error{Source: source, Message: fmt.Sprintf("the formula gives %d numbers where one is wanted", len(numbers))}
	}
	if err != nil {
		return 0, err
	}
	return numbers[0], nil
}

// Constants is Constant for a formula that may give an array, and may use some definitions.
func Constants(source Source, definitions map[string]Source) (numbers []float64, err error) {
	text := strings.TrimSpace(source.Text)
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		return []float64{number}, nil
	}
	if spelt := withoutPrefix(text); spelt != "" {
		return nil, &Error{Source: source, Message: fmt.Sprintf("a number has no prefix or unit here; write %s as %s", quote(text), spelt)}
	}
	scope := NewScope(graph.New(), nil)
	for name, definition := range definitions {
		scope.Define(name, definition)
	}
	values, err := scope.Numbers(source)
	for _, value := range values {
		number, _ := value.Constant()
		numbers = append(numbers, number)
	}
	return numbers, err
}
