package program

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/graph"
	"github.com/tlbo-mpi/tlbo-mpi/internal/simd"
)

func (s *script) run(out, in Rows, blocks int, slots []simd.Vector) {
	for done := 0; done < blocks; done += scriptBlocks {
		memory := [areas]Rows{
			slotArea:     {slots, 1},
			constantArea: {s.constants, 0},
			inputArea:    {in.Vectors[done*in.Stride:], in.Stride},
			outputArea:   {out.Vectors[done*out.Stride:], out.Stride},
		}
		for i := range s.steps {
			s.steps[i].run(&memory, min(scriptBlocks, blocks-done))
		}
	}
}

func (s *step) run(memory *[areas]Rows, blocks int) {
	at := func(l location, block int) *simd.Vector {
		area := &memory[l.area%areas]
		return &area.Vectors[int(l.row)+block*area.Stride]
	}
	for block := range blocks {
		to, a, b := at(s.to, block), at(s.from[0], block), at(s.from[1], block)
		switch s.Op {
		case opCopy:
			*to = *a
		case graph.OpAdd:
			to[0], to[1], to[2], to[3] = a[0]+b[0], a[1]+b[1], a[2]+b[2], a[3]+b[3]
			to[4], to[5], to[6], to[7] = a[4]+b[4], a[5]+b[5], a[6]+b[6], a[7]+b[7]
		case graph.OpSub:
			to[0], to[1], to[2], to[3] = a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]
			to[4], to[5], to[6], to[7] = a[4]-b[4], a[5]-b[5], a[6]-b[6], a[7]-b[7]
		case graph.OpMul:
			to[0], to[1], to[2], to[3] = a[0]*b[0], a[1]*b[1], a[2]*b[2], a[3]*b[3]
			to[4], to[5], to[6], to[7] = a[4]*b[4], a[5]*b[5], a[6]*b[6], a[7]*b[7]
		case graph.OpFMA:
			c := at(s.from[2], block)
			for lane := range to {
				to[lane] = math.FMA(a[lane], b[lane], c[lane])
			}
		default:
			c, d := at(s.from[2], block), at(s.from[3], block)
			for lane := range to {
				to[lane] = s.Apply(a[lane], b[lane], c[lane], d[lane])
			}
		}
	}
}
