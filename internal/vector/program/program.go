// Package program evaluates a graph.Function over blocks of learners. For AVX2 and AVX-512 it
// compiles the function to machine code. Elsewhere, and where the system forbids new code, an
// interpreter that takes many learners through each operation gives the same bits.
package program

import (
	"math"
	"slices"
	"sync"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

const vectorBytes = 8 * simd.Lanes

// Rows are the inputs or outputs of some blocks: those of block b start at Vectors[b*Stride].
type Rows struct {
	Vectors []simd.Vector
	Stride  int
}

type program struct {
	code   *machineCode // nil without one
	script func() *script
}

// A Runner evaluates one function on one thread.
type Runner struct {
	function *graph.Function
	program  *program
	spills   []simd.Vector
	slots    []simd.Vector
}

// NewRunner returns a runner for f. Runners share the compiled form.
func NewRunner(f *graph.Function, level simd.Level) *Runner {
	p := f.Compiled(level, func() any {
		return &program{code: compile(f, level), script: sync.OnceValue(func() *script { return newScript(f) })}
	}).(*program)
	r := &Runner{function: f, program: p}
	if p.code != nil {
		r.spills = simd.NewVectors(p.code.spills)
	}
	return r
}

// Run computes the outputs of a positive number of blocks.
func (r *Runner) Run(out, in Rows, blocks int) {
	_ = in.Vectors[(blocks-1)*in.Stride+r.function.Inputs-1]
	_ = out.Vectors[(blocks-1)*out.Stride+len(r.function.Outputs)-1]
	if code := r.program.code; code != nil && code.run(out, in, blocks, r.spills) {
		return
	}
	script := r.program.script()
	if r.slots == nil {
		r.slots = simd.NewVectors(script.slots * scriptBlocks)
	}
	script.run(out, in, blocks, r.slots)
}

// RunPoint computes the outputs at one point.
func (r *Runner) RunPoint(out, x []float64) {
	in, results := simd.NewVectors(len(x)), simd.NewVectors(len(out))
	for j, value := range x {
		in[j][0] = value
	}
	r.Run(Rows{Vectors: results}, Rows{Vectors: in}, 1)
	for k := range out {
		out[k] = results[k][0]
	}
}

// never is the next use of a value that has no more.
const never = math.MaxInt32

// lifetimes say when each value is needed next: first after it is made, and after[i][k] once it has
// served as operand k of instruction i.
type lifetimes struct {
	first   []int32
	after   [][4]int32
	outputs map[int32][]int // the outputs that a value is
}

func newLifetimes(f *graph.Function) lifetimes {
	n := len(f.Instructions)
	l := lifetimes{slices.Repeat([]int32{never}, n), make([][4]int32, n), map[int32][]int{}}
	for i := n - 1; i >= 0; i-- {
		operands := f.Instructions[i].Operands()
		for k, value := range operands {
			l.after[i][k] = l.first[value]
		}
		for _, value := range operands {
			l.first[value] = int32(i)
		}
	}
	for k, value := range f.Outputs {
		l.outputs[value] = append(l.outputs[value], k)
	}
	return l
}

// A slotPool hands out the lowest numbers that it can.
type slotPool struct {
	size int
	free []int
}

func (p *slotPool) take() int {
	if last := len(p.free) - 1; last >= 0 {
		slot := p.free[last]
		p.free = p.free[:last]
		return slot
	}
	p.size++
	return p.size - 1
}

func (p *slotPool) give(slot int) { p.free = append(p.free, slot) }

func splat(bits uint64) (v simd.Vector) {
	for lane := range v {
		v[lane] = math.Float64frombits(bits)
	}
	return v
}
