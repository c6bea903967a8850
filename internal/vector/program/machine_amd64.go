//go:build unix && !purego

package program

import (
	"runtime"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// sectionBlocks go through each section of a long function together.
const sectionBlocks = 4

// machineCode is a compiled function, in memory that is executable and no longer writable.
type machineCode struct {
	text        []byte
	constants   []uint64
	spills      int // vectors of scratch memory that it needs
	spillStride int // between those of one block and the next
	lanes       int
	hasAngles   bool
}

// compile returns nil if the level or the system allows no machine code.
func compile(f *graph.Function, level simd.Level) *machineCode {
	if level == simd.Off {
		return nil
	}
	f = schedule(spellOut(f), registerCount(level == simd.AVX512))
	c := newCompiler(f, level == simd.AVX512)
	c.loop(f)
	text, err := unix.Mmap(-1, 0, len(c.code), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		return nil
	}
	m := &machineCode{text: text, constants: append(c.constants, 0), spills: c.spills.size, lanes: simd.Lanes}
	runtime.AddCleanup(m, func(text []byte) { _ = unix.Munmap(text) }, text)
	copy(text, c.code)
	if unix.Mprotect(text, unix.PROT_READ|unix.PROT_EXEC) != nil {
		return nil
	}
	if c.sectioned {
		m.spills, m.spillStride = sectionBlocks*m.spills, m.spills
	}
	if !c.wide {
		m.lanes /= 2
	}
	m.hasAngles = slices.ContainsFunc(f.Instructions, func(in graph.Instruction) bool {
		return in.Op == graph.OpSine
	})
	return m
}

// run reports false if it met a huge angle, so that its outputs are wrong.
func (m *machineCode) run(out, in Rows, blocks int, spills []simd.Vector) bool {
	for ; m.spillStride > 0 && blocks > sectionBlocks; blocks -= sectionBlocks {
		if !m.run(out, in, sectionBlocks, spills) {
			return false
		}
		out.Vectors, in.Vectors = out.Vectors[sectionBlocks*out.Stride:], in.Vectors[sectionBlocks*in.Stride:]
	}
	for lane := 0; lane < simd.Lanes; lane += m.lanes {
		call(&m.text[0], &out.Vectors[0][lane], &in.Vectors[0][lane], out.Stride*vectorBytes,
			in.Stride*vectorBytes, blocks, &m.constants[0], &spills[0][0], m.spillStride*vectorBytes)
		if m.hasAngles {
			for _, angle := range spills[0][:m.lanes] {
				if angle > graph.HugeAngle {
					return false
				}
			}
		}
	}
	runtime.KeepAlive(m)
	return true
}

//go:noescape
func call(text *byte, out, in *float64, outStride, inStride, blocks int, constants *uint64, spills *float64,
	spillStride int)
