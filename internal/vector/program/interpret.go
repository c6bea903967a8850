package program

import (
	"math"
	"unsafe"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

func (s *script) run(out, in Rows, blocks int, slots []simd.Vector) {
	for done := 0; done < blocks; done += scriptBlocks {
		memory := [areas]Rows{
			slotArea:     {slots, 1},
			constantArea: {s.constants, 0},
			inputArea:    {in.Vectors[done*in.Stride:], in.Stride},
			outputArea:   {out.Vectors[done*out.Stride:], out.Stride},
		}
		n := min(scriptBlocks, blocks-done)
		for i := range s.steps {
			step := &s.steps[i]
			at := func(l location) column {
				area := &memory[l.area%areas]
				_ = area.Vectors[int(l.row)+(n-1)*area.Stride]
				return column{&area.Vectors[l.row], area.Stride}
			}
			to, a, b, c := at(step.to), at(step.from[0]), at(step.from[1]), at(step.from[2])
			if !arithmetic(step.Op, n, to, a, b, c) {
				step.other(n, to, a, b, c, at(step.from[3]))
			}
		}
	}
}

// A column is one value of several blocks, whose bounds have been checked once for all.
type column struct {
	first  *simd.Vector
	stride int
}

func (c column) at(block int) *simd.Vector {
	return (*simd.Vector)(unsafe.Add(unsafe.Pointer(c.first), block*c.stride*vectorBytes))
}

// arithmetic does the operations that make up most formulas, unrolled since Go's compiler does not.
func arithmetic(op graph.Op, blocks int, to, a, b, c column) bool {
	switch op {
	case graph.OpAdd:
		for i := range blocks {
			r, a, b := to.at(i), a.at(i), b.at(i)
			r[0], r[1], r[2], r[3] = a[0]+b[0], a[1]+b[1], a[2]+b[2], a[3]+b[3]
			r[4], r[5], r[6], r[7] = a[4]+b[4], a[5]+b[5], a[6]+b[6], a[7]+b[7]
		}
	case graph.OpSub:
		for i := range blocks {
			r, a, b := to.at(i), a.at(i), b.at(i)
			r[0], r[1], r[2], r[3] = a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]
			r[4], r[5], r[6], r[7] = a[4]-b[4], a[5]-b[5], a[6]-b[6], a[7]-b[7]
		}
	case graph.OpMul:
		for i := range blocks {
			r, a, b := to.at(i), a.at(i), b.at(i)
			r[0], r[1], r[2], r[3] = a[0]*b[0], a[1]*b[1], a[2]*b[2], a[3]*b[3]
			r[4], r[5], r[6], r[7] = a[4]*b[4], a[5]*b[5], a[6]*b[6], a[7]*b[7]
		}
	case opMulAdd:
		for i := range blocks {
			r, a, b, c := to.at(i), a.at(i), b.at(i), c.at(i)
			f := func(l int) float64 { return float64(a[l]*b[l]) + c[l] }
			r[0], r[1], r[2], r[3] = f(0), f(1), f(2), f(3)
			r[4], r[5], r[6], r[7] = f(4), f(5), f(6), f(7)
		}
	case opSquareGap:
		for i := range blocks {
			r, a, b := to.at(i), a.at(i), b.at(i)
			f := func(l int) float64 { return square(a[l] - b[l]) }
			r[0], r[1], r[2], r[3] = f(0), f(1), f(2), f(3)
			r[4], r[5], r[6], r[7] = f(4), f(5), f(6), f(7)
		}
	case opSquareGapAdd:
		for i := range blocks {
			r, a, b, c := to.at(i), a.at(i), b.at(i), c.at(i)
			f := func(l int) float64 { return square(a[l]-b[l]) + c[l] }
			r[0], r[1], r[2], r[3] = f(0), f(1), f(2), f(3)
			r[4], r[5], r[6], r[7] = f(4), f(5), f(6), f(7)
		}
	default:
		return false
	}
	return true
}

func square(v float64) float64 { return float64(v * v) }

// other does the remaining operations. Those with a case of their own are only faster than Apply.
func (s *step) other(blocks int, to, a, b, c, d column) {
	for i := range blocks {
		r, a, b, c, d := to.at(i), a.at(i), b.at(i), c.at(i), d.at(i)
		switch s.Op {
		case opCopy:
			*r = *a
		case graph.OpSine:
			for l := range r {
				r[l] = graph.Sine(b[l], s.Immediate)
			}
		case graph.OpExp:
			for l := range r {
				r[l] = graph.Exponential(b[l])
			}
		case graph.OpDiv:
			for l := range r {
				r[l] = a[l] / b[l]
			}
		case graph.OpFMA:
			for l := range r {
				r[l] = math.FMA(a[l], b[l], c[l])
			}
		case graph.OpMax:
			for l := range r {
				if v := a[l]; v > b[l] {
					r[l] = v
				} else {
					r[l] = b[l]
				}
			}
		case graph.OpAnd:
			for l := range r {
				r[l] = math.Float64frombits(math.Float64bits(a[l]) & math.Float64bits(b[l]))
			}
		case graph.OpXor:
			for l := range r {
				r[l] = math.Float64frombits(math.Float64bits(a[l]) ^ math.Float64bits(b[l]))
			}
		default:
			for l := range r {
				r[l] = s.Apply(a[l], b[l], c[l], d[l])
			}
		}
	}
}
