//go:build linux && !cgo

package clib

import (
	"debug/elf"
	"slices"
	"unsafe"

	"github.com/ebitengine/purego"
)

// A linkMap is the dynamic linker's struct link_map. A library comes before those that were loaded for it.
type linkMap struct {
	base    unsafe.Pointer
	_       *byte // its name
	dynamic *elf.Dyn64
	next    *linkMap
}

// prepareExit runs the exit handlers, and then the destructors. C's start-up code arranges for exit to run
// the latter, but a program built without cgo has none of that code.
func prepareExit() {
	const requestLinkMap = 2 // RTLD_DI_LINKMAP
	purego.SyscallN(libc("__cxa_finalize"), 0)
	done := map[*linkMap]bool{}
	for _, handle := range slices.Backward(handles()) {
		var library *linkMap
		purego.SyscallN(libc("dlinfo"), handle, requestLinkMap, uintptr(unsafe.Pointer(&library)))
		for ; library != nil && !done[library]; library = library.next {
			done[library] = true
			library.runDestructors()
		}
	}
}

func (l *linkMap) runDestructors() {
	values := map[elf.DynTag]uint64{}
	for entry := l.dynamic; entry != nil && elf.DynTag(entry.Tag) != elf.DT_NULL; {
		values[elf.DynTag(entry.Tag)] = entry.Val
		entry = (*elf.Dyn64)(unsafe.Add(unsafe.Pointer(entry), unsafe.Sizeof(*entry)))
	}
	count := uintptr(values[elf.DT_FINI_ARRAYSZ]) / unsafe.Sizeof(uintptr(0))
	for _, destructor := range slices.Backward(unsafe.Slice((*uintptr)(unsafe.Add(l.base, values[elf.DT_FINI_ARRAY])), count)) {
		purego.SyscallN(destructor)
	}
	if last := values[elf.DT_FINI]; last != 0 {
		purego.SyscallN(uintptr(unsafe.Add(l.base, last)))
	}
}
