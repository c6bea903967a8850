package program

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/graph"
	"github.com/tlbo-mpi/tlbo-mpi/internal/simd"
)

// scriptBlocks is how many blocks go through one operation before the next: enough to pay for choosing
// it, and few enough for the slots to stay in the first-level cache.
const scriptBlocks = 16

// A script is a function made ready for the interpreter.
type script struct {
	steps     []step
	constants []simd.Vector
	slots     int
}

// The areas that the interpreter reads and writes.
const (
	slotArea = iota
	constantArea
	inputArea
	outputArea
	areas
)

// A location is the row of a value for the first block.
type location struct {
	area uint8
	row  int32
}

type step struct {
	graph.Instruction
	to   location
	from [4]location
}

// opCopy moves a value to an output.
const opCopy = graph.OpInput

func newScript(f *graph.Function) *script {
	s, life, locations := &script{}, newLifetimes(f), make([]location, len(f.Instructions))
	var slots slotPool
	free := func(value int32) {
		if at := &locations[value]; at.area == slotArea {
			slots.give(int(at.row) / scriptBlocks)
			at.area = areas
		}
	}
	for i, in := range f.Instructions {
		outputs := life.outputs[int32(i)]
		switch in.Op {
		case graph.OpInput:
			locations[i] = location{inputArea, int32(in.Immediate)}
		case graph.OpConst:
			locations[i] = location{constantArea, int32(len(s.constants))}
			s.constants = append(s.constants, splat(in.Immediate))
		default:
			next := step{Instruction: in}
			for k, value := range in.Operands() {
				next.from[k] = locations[value]
			}
			for k, value := range in.Operands() {
				if life.after[i][k] == never {
					free(value)
				}
			}
			if len(outputs) > 0 {
				next.to, outputs = location{outputArea, int32(outputs[0])}, outputs[1:]
			} else {
				next.to = location{slotArea, int32(slots.take() * scriptBlocks)}
			}
			locations[i], s.steps = next.to, append(s.steps, next)
		}
		for _, k := range outputs {
			s.steps = append(s.steps, step{graph.Instruction{Op: opCopy}, location{outputArea, int32(k)},
				[4]location{locations[i]}})
		}
	}
	s.slots = max(slots.size, 1)
	return s
}
