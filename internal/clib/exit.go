package clib

import (
	"debug/elf"
	"os"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/ebitengine/purego"
)

// flushTime bounds a flush, which waits for any thread that is in the middle of writing.
const flushTime = time.Second

var callers atomic.Int64

// Use notes that some thread may be running a library's code, until release is called.
func Use() (release func()) {
	callers.Add(1)
	return func() { callers.Add(-1) }
}

// Exit ends the process as a C program ends, by way of the libraries' exit handlers and destructors,
// which os.Exit skips. While a library is in Use they would free what it needs, so Exit then only flushes.
func Exit(status int) {
	if len(handles()) > 0 && callers.Load() == 0 {
		prepareExit()
		purego.SyscallN(libc("exit"), uintptr(status))
	}
	Flush()
	os.Exit(status)
}

// Flush writes out what C's stdio and gfortran have buffered, for a process that may be killed next.
func Flush() {
	libraries := handles()
	if len(libraries) == 0 {
		return
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		purego.SyscallN(libc("fflush"), 0)
		for _, handle := range libraries {
			if flushUnits := Symbol(handle, "_gfortran_flush_i4"); flushUnits != 0 {
				purego.SyscallN(flushUnits, 0)
			}
		}
	}()
	select {
	case <-done:
	case <-time.After(flushTime):
	}
}

// RunExitHandlers runs, now and once, what one library has registered with atexit: the ELF library that
// holds an address. Unloading it would do that too, but would pull the code from under its threads.
func RunExitHandlers(address uintptr) {
	_, base := Locate(address)
	// The C library files handlers under their library's __dso_handle. That symbol is hidden, but the word
	// holds its own address. Another such word, as in an empty list, has no handlers to run.
	const word = uint64(unsafe.Sizeof(address))
	for _, segment := range programHeaders(base) {
		if elf.ProgType(segment.Type) != elf.PT_LOAD || elf.ProgFlag(segment.Flags)&elf.PF_W == 0 {
			continue
		}
		for at := (segment.Vaddr + word - 1) &^ (word - 1); at+word <= segment.Vaddr+segment.Filesz; at += word {
			if p := unsafe.Add(base, at); *(*uintptr)(p) == uintptr(p) {
				purego.SyscallN(libc("__cxa_finalize"), uintptr(p))
			}
		}
	}
}

// programHeaders reads a loaded library's own copy, which holds even if its file has been replaced. It
// returns nil unless that is a 64-bit ELF library whose addresses count from base.
func programHeaders(base unsafe.Pointer) []elf.Prog64 {
	header := (*elf.Header64)(base)
	if header == nil || string(header.Ident[:4]) != elf.ELFMAG ||
		elf.Class(header.Ident[elf.EI_CLASS]) != elf.ELFCLASS64 {
		return nil
	}
	segments := unsafe.Slice((*elf.Prog64)(unsafe.Add(base, header.Phoff)), header.Phnum)
	for _, segment := range segments {
		if elf.ProgType(segment.Type) == elf.PT_LOAD && segment.Vaddr == 0 {
			return segments
		}
	}
	return nil
}
