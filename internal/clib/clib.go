// Package clib makes a Go program a good host to C libraries: it loads them without losing its signal
// handlers, and lets them finish as they would in a C program.
package clib

import (
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

var loaded struct {
	sync.Mutex
	handles []uintptr
}

// Open loads a library for good. The scope is purego.RTLD_LOCAL or purego.RTLD_GLOBAL.
func Open(name string, scope int) (handle uintptr, err error) {
	KeepSignalHandlers(func() { handle, err = purego.Dlopen(name, purego.RTLD_NOW|scope) })
	if err == nil {
		loaded.Lock()
		defer loaded.Unlock()
		loaded.handles = append(loaded.handles, handle)
	}
	return handle, err
}

func handles() []uintptr {
	loaded.Lock()
	defer loaded.Unlock()
	return loaded.handles
}

// Symbol returns 0 for a name that the library lacks.
func Symbol(handle uintptr, name string) uintptr {
	address, _ := purego.Dlsym(handle, name)
	return address
}

// libc returns a function of the C library.
func libc(name string) uintptr { return Symbol(purego.RTLD_DEFAULT, name) }

// Locate returns the path of the library that holds an address, and where that library begins in memory.
// It returns "" for an address in none.
func Locate(address uintptr) (path string, base unsafe.Pointer) {
	var info struct { // Dl_info
		file *byte
		base unsafe.Pointer
		_    [2]uintptr
	}
	if found, _, _ := purego.SyscallN(libc("dladdr"), address, uintptr(unsafe.Pointer(&info))); int32(found) == 0 {
		return "", nil
	}
	return unix.BytePtrToString(info.file), info.base
}
