//go:build unix && !purego

package program

import (
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
)

// spellOut makes every use of an OpExp or OpSine take its spelt-out operand. What remains of an OpSine
// has only its angle for operands, so that the compiler can watch for huge ones.
func spellOut(f *graph.Function) *graph.Function {
	return rewrite(f, needed(f, (*graph.Instruction).Operands), func(in graph.Instruction, add func(graph.Instruction) int32) int32 {
		switch value := in.Args[0]; in.Op {
		case graph.OpSine:
			in.Args[0] = in.Args[1]
			add(in)
			return value
		case graph.OpExp:
			return value
		}
		return add(in)
	})
}

const (
	lookAhead = 160 // instructions
	latency   = 4   // cycles, near enough for any operation
	issued    = 3   // instructions a cycle
)

// schedule interleaves independent chains of operations, as far as the registers allow. A sine is some
// 15 dependent steps, and a CPU looks too few instructions ahead to fill them from the next sines.
func schedule(f *graph.Function, registers int) *graph.Function {
	n := len(f.Instructions)
	uses, readyAt, order := make([]int32, n), slices.Repeat([]int32{never}, n), make([]int32, 0, n)
	var pending []int32
	for i := range f.Instructions {
		in := &f.Instructions[i]
		for _, operand := range in.Operands() {
			uses[operand]++
		}
		if inMemory(in) {
			readyAt[i], order = 0, append(order, int32(i))
		} else {
			pending = append(pending, int32(i))
		}
	}
	start := func(i int32) (cycle int32) {
		for _, operand := range f.Instructions[i].Operands() {
			cycle = max(cycle, readyAt[operand])
		}
		return cycle
	}
	for slot, live := int32(0), 0; len(pending) > 0; slot++ {
		// The first in the given order, unless it must wait and another need wait less.
		pick, earliest := 0, start(pending[0])
		for k := 1; k < min(lookAhead, len(pending)) && earliest > slot/issued && live < registers*3/4; k++ {
			if cycle := start(pending[k]); cycle < earliest {
				pick, earliest = k, cycle
			}
		}
		i := pending[pick]
		copy(pending[1:], pending[:pick])
		pending, order, slot = pending[1:], append(order, i), max(slot, earliest*issued)
		if readyAt[i] = slot/issued + latency; uses[i] > 0 {
			live++
		}
		for _, operand := range f.Instructions[i].Operands() {
			if uses[operand]--; uses[operand] == 0 && !inMemory(&f.Instructions[operand]) {
				live--
			}
		}
	}
	return rewrite(f, order, func(in graph.Instruction, add func(graph.Instruction) int32) int32 { return add(in) })
}

func inMemory(in *graph.Instruction) bool { return in.Op == graph.OpInput || in.Op == graph.OpConst }
