package program

import (
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
)

// A rule adds what is to stand for an instruction, whose operands are already those of the new
// function, and returns the value that its users take.
type rule func(in graph.Instruction, add func(graph.Instruction) int32) int32

// rewrite returns a new function made by applying a rule to some instructions in turn. Their order
// must put operands first.
func rewrite(f *graph.Function, order []int32, apply rule) *graph.Function {
	g := &graph.Function{Inputs: f.Inputs, Instructions: make([]graph.Instruction, 0, len(order))}
	add := func(in graph.Instruction) int32 {
		g.Instructions = append(g.Instructions, in)
		return int32(len(g.Instructions) - 1)
	}
	values := make([]int32, len(f.Instructions))
	for _, i := range order {
		in := f.Instructions[i]
		for k, operand := range in.Operands() {
			in.Args[k] = values[operand]
		}
		values[i] = apply(in, add)
	}
	for _, output := range f.Outputs {
		g.Outputs = append(g.Outputs, values[output])
	}
	return g
}

// needed lists in order the instructions that the outputs depend on, going by the given operands.
func needed(f *graph.Function, operands func(*graph.Instruction) []int32) (order []int32) {
	marked := make([]bool, len(f.Instructions))
	for _, output := range f.Outputs {
		marked[output] = true
	}
	for i := len(marked) - 1; i >= 0; i-- {
		if marked[i] {
			order = append(order, int32(i))
			for _, operand := range operands(&f.Instructions[i]) {
				marked[operand] = true
			}
		}
	}
	slices.Reverse(order)
	return order
}
