package simd

import "unsafe"

// guard is two cache lines, since CPUs fetch them in pairs.
const guard = 128

// Isolated returns n zero values that share no cache line with anything else, for one thread to write.
func Isolated[T any](n int) []T {
	var zero T
	pad := guard/int(unsafe.Sizeof(zero)) + 1
	return make([]T, n+2*pad)[pad : pad+n : pad+n]
}

// NewVectors returns n isolated vectors that each fill one cache line.
func NewVectors(n int) []Vector {
	floats := Isolated[float64]((n + 1) * Lanes)
	skip := -uintptr(unsafe.Pointer(&floats[0])) % unsafe.Sizeof(Vector{}) / 8
	return unsafe.Slice((*Vector)(unsafe.Pointer(&floats[skip])), n)
}

const (
	chunkVectors = 4096
	// gapVectors is beyond the reach of a CPU's prefetcher. Without the gap, one thread's reading ahead
	// takes lines from under the next, and two threads are slower than one.
	gapVectors = 512
)

// An Arena hands out aligned, zeroed memory, and after Reset the same again: in a run of a millisecond,
// fresh pages would be a fifth of the time.
type Arena struct {
	chunks      [][]Vector
	chunk, used int
}

// Reset takes back all that was handed out.
func (a *Arena) Reset() { a.chunk, a.used = 0, 0 }

// Gap keeps what follows well away from what came before.
func (a *Arena) Gap() { a.used += gapVectors }

// Vectors returns n vectors.
func (a *Arena) Vectors(n int) []Vector {
	if a.chunk < len(a.chunks) && a.used > 0 && a.used+n > len(a.chunks[a.chunk]) {
		a.chunk, a.used = a.chunk+1, 0
	}
	if a.chunk == len(a.chunks) {
		a.chunks, a.used = append(a.chunks, nil), 0
	}
	chunk := &a.chunks[a.chunk]
	if a.used += n; a.used > len(*chunk) {
		size := max(n, chunkVectors)
		*chunk = NewVectors(size + gapVectors)[:size]
	} else {
		clear((*chunk)[a.used-n : a.used])
	}
	return (*chunk)[a.used-n : a.used : a.used]
}

// Take returns n numbers from an arena.
func Take[T float64 | uint64 | uint32 | int32](a *Arena, n int) []T {
	perVector := int(unsafe.Sizeof(Vector{}) / unsafe.Sizeof(T(0)))
	return unsafe.Slice((*T)(unsafe.Pointer(&a.Vectors(n/perVector + 1)[0])), n)
}

// Floats returns the values of some vectors, in the same memory.
func Floats(vectors []Vector) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(vectors))), len(vectors)*Lanes)
}
