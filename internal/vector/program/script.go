package program

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// scriptBlocks is how many blocks go through one operation before the next: enough to pay for choosing
// it, and few enough for the slots to stay in the first-level cache.
const scriptBlocks = 32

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

// The interpreter's own operations. Each of their steps rounds, as it would alone.
const (
	opCopy         = graph.OpSine + 1 + iota // a
	opMulAdd                                 // a*b + c
	opSquareGap                              // (a - b)^2
	opSquareGapAdd                           // (a - b)^2 + c
)

func newScript(f *graph.Function) *script {
	f = fromArguments(f)
	s, life, locations := &script{}, newLifetimes(f), make([]location, len(f.Instructions))
	var slots slotPool
	for i, in := range f.Instructions {
		outputs := life.outputs[int32(i)]
		switch in.Op {
		case graph.OpInput:
			locations[i] = location{inputArea, int32(in.Immediate)}
		case graph.OpConst:
			locations[i] = location{constantArea, int32(len(s.constants))}
			s.constants = append(s.constants, splat(in.Immediate))
		default:
			next, takesOver := step{Instruction: in}, false
			for k, value := range in.Operands() {
				next.from[k] = locations[value]
			}
			for k, value := range in.Operands() {
				if at := locations[value]; life.after[i][k] == never && at.area == slotArea {
					takesOver = takesOver || len(s.steps) > 0 && s.steps[len(s.steps)-1].to == at
					slots.give(int(at.row) / scriptBlocks)
					locations[value].area = areas
				}
			}
			if len(outputs) > 0 {
				next.to, outputs = location{outputArea, int32(outputs[0])}, outputs[1:]
			} else {
				next.to = location{slotArea, int32(slots.take() * scriptBlocks)}
			}
			if locations[i] = next.to; !takesOver || !s.steps[len(s.steps)-1].absorb(next) {
				s.steps = append(s.steps, next)
			}
		}
		for _, k := range outputs {
			s.steps = append(s.steps, step{graph.Instruction{Op: opCopy}, location{outputArea, int32(k)},
				[4]location{locations[i]}})
		}
	}
	s.slots = max(slots.size, 1)
	return s
}

// fromArguments drops the spelt-out forms of OpExp and OpSine.
func fromArguments(f *graph.Function) *graph.Function {
	named := func(in *graph.Instruction) bool { return in.Op == graph.OpExp || in.Op == graph.OpSine }
	order := needed(f, func(in *graph.Instruction) []int32 {
		if named(in) {
			return in.Operands()[1:]
		}
		return in.Operands()
	})
	return rewrite(f, order, func(in graph.Instruction, add func(graph.Instruction) int32) int32 {
		if named(&in) {
			in.Args[0] = in.Args[1]
		}
		return add(in)
	})
}

// absorb tries to make s do the next step too, which is the last to use its result.
func (s *step) absorb(next step) bool {
	other := next.from[0]
	if other == s.to {
		other = next.from[1]
	}
	switch twice := other == s.to; {
	case s.Op == graph.OpSub && next.Op == graph.OpMul && twice:
		s.Op = opSquareGap
	case s.Op == graph.OpMul && next.Op == graph.OpAdd && !twice:
		s.Op, s.from[2] = opMulAdd, other
	case s.Op == opSquareGap && next.Op == graph.OpAdd && !twice:
		s.Op, s.from[2] = opSquareGapAdd, other
	default:
		return false
	}
	s.to = next.to
	return true
}
