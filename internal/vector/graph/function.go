package graph

import (
	"cmp"
	"slices"
	"sync"
)

// A Function is a finished graph: just the instructions that its outputs need, operands first.
// It is safe for concurrent use.
type Function struct {
	Inputs       int
	Instructions []Instruction
	Outputs      []int32 // the instruction that gives each

	compiled sync.Map
}

// Function finishes the graph for the given outputs.
func (g *Graph) Function(inputs int, outputs ...Value) *Function {
	f := &Function{Inputs: inputs, Outputs: make([]int32, len(outputs))}
	for k, output := range outputs {
		f.Outputs[k] = g.idOf(output)
	}
	f.Instructions = make([]Instruction, 0, len(g.nodes))
	places := slices.Repeat([]int32{unplaced}, len(g.nodes))
	for k, id := range f.Outputs {
		f.place(g, id, places)
		f.Outputs[k] = places[id]
	}
	return f
}

const unplaced = -1

// place appends a node after its operands. Taking the deepest operand first keeps few values alive:
// a long sum is then added up term by term.
func (f *Function) place(g *Graph, root int32, places []int32) {
	for stack := []int32{root}; len(stack) > 0; {
		top := len(stack) - 1
		id := stack[top]
		node := g.nodes[id]
		for _, arg := range node.Operands() {
			if places[arg] == unplaced {
				stack = append(stack, arg)
			}
		}
		if waiting := stack[top+1:]; len(waiting) > 0 {
			slices.SortStableFunc(waiting, func(a, b int32) int { return cmp.Compare(g.depths[a], g.depths[b]) })
			continue
		}
		stack = stack[:top]
		if places[id] == unplaced {
			for k, arg := range node.Operands() {
				node.Args[k] = places[arg]
			}
			places[id] = int32(len(f.Instructions))
			f.Instructions = append(f.Instructions, node)
		}
	}
}

// Eval computes the outputs at one point, an instruction at a time. Searches use package program.
func (f *Function) Eval(x, out []float64) {
	values := make([]float64, len(f.Instructions))
	for i := range f.Instructions {
		in := &f.Instructions[i]
		if in.Op == OpInput {
			values[i] = x[in.Immediate]
		} else {
			values[i] = in.Apply(values[in.Args[0]], values[in.Args[1]], values[in.Args[2]], values[in.Args[3]])
		}
	}
	for k, id := range f.Outputs {
		out[k] = values[id]
	}
}

// Compiled returns what compile gave the first time that it was called for key, so that all the
// runs of a problem share one compilation and it is freed with the function.
func (f *Function) Compiled(key any, compile func() any) any {
	once, _ := f.compiled.LoadOrStore(key, sync.OnceValue(compile))
	return once.(func() any)()
}

// Reads reports, for each output, whether it depends on an input from some number on.
func (f *Function) Reads(first int) []bool {
	reads := make([]bool, len(f.Instructions))
	for i := range f.Instructions {
		in := &f.Instructions[i]
		reads[i] = in.Op == OpInput && int(in.Immediate) >= first ||
			slices.ContainsFunc(in.Operands(), func(arg int32) bool { return reads[arg] })
	}
	outputs := make([]bool, len(f.Outputs))
	for k, id := range f.Outputs {
		outputs[k] = reads[id]
	}
	return outputs
}

// UsedInputs reports, for each input, whether any output depends on it.
func (f *Function) UsedInputs() []bool {
	used := make([]bool, f.Inputs)
	for _, in := range f.Instructions {
		if in.Op == OpInput {
			used[in.Immediate] = true
		}
	}
	return used
}
