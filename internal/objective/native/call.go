package native

import (
	"fmt"
	"math"
	"runtime"
	"unsafe"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"

	"github.com/tlbo-mpi/tlbo-mpi/internal/clib"
)

const (
	stackSize = 256 << 20 // address space; only the pages that a function touches cost memory
	guardSize = 1 << 20
)

// A Stack is where one call at a time keeps its local variables. A thread's own stack will not do: it
// has 2 MB under "ulimit -s unlimited", the very setting that users of Fortran choose.
type Stack struct {
	memory    []byte
	release   func()
	arguments [5]uintptr // kept here, as a list made for each call would be allocated
}

// NewStack maps a stack above a guard that turns an overflow into a crash.
func NewStack() (*Stack, error) {
	memory, err := unix.Mmap(-1, 0, guardSize+stackSize, unix.PROT_READ|unix.PROT_WRITE,
		unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_NORESERVE)
	if err == nil {
		err = unix.Mprotect(memory[:guardSize], unix.PROT_NONE)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot reserve %d MB for a library call's stack: %w; raise ulimit -v, "+
			"or use fewer threads", stackSize>>20, err)
	}
	return &Stack{memory: memory, release: clib.Use()}, nil
}

// Free gives the stack back to the system. Until all stacks are free, a call may be under way.
func (s *Stack) Free() {
	_ = unix.Munmap(s.memory)
	s.release()
}

// trampoline is the address of assembly that follows the C convention and equals
//
//	uint64_t trampoline(x, n, out, f, stack) { return bits(f(x, n, out)); }
//
// but for running f on the given stack, and putting back the floating-point modes after it.
var trampoline uintptr

// Call returns f(x, len(x), out). Both slices must be on the heap, where they never move.
func (f Function) Call(stack *Stack, x, out []float64) float64 {
	top := address(stack.memory) + uintptr(len(stack.memory))
	stack.arguments = [...]uintptr{address(x), uintptr(len(x)), address(out), uintptr(f), top}
	bits, _, _ := purego.SyscallN(trampoline, stack.arguments[:]...)
	runtime.KeepAlive(x)
	runtime.KeepAlive(out)
	return math.Float64frombits(uint64(bits))
}

func address[T any](slice []T) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(slice))) }
