package clib

import (
	"os"
	"unsafe"

	"github.com/ebitengine/purego"
)

// KeepSignalHandlers undoes whatever call does to the process's signal handlers. UCX and PSM, which come
// with MPI, take SIGHUP and SIGSEGV, and MPICH takes SIGUSR1 in a way that crashes Go.
func KeepSignalHandlers(call func()) {
	// These keep UCX and PSM off the handlers during the call, and if they are loaded later.
	SetDefault("UCX_ERROR_SIGNALS", "")
	SetDefault("UCX_DEBUG_SIGNO", "0")
	SetDefault("IPATH_NO_BACKTRACE", "1")
	SetDefault("HFI_NO_BACKTRACE", "1")

	sigaction := libc("sigaction")
	// Room for any system's struct sigaction, for each standard signal. The system refuses to set
	// SIGKILL and SIGSTOP, which does no harm.
	saved := new([32][32]uint64)
	for signal := 1; signal < len(saved); signal++ {
		purego.SyscallN(sigaction, uintptr(signal), 0, uintptr(unsafe.Pointer(&saved[signal])))
	}
	call()
	for signal := 1; signal < len(saved); signal++ {
		purego.SyscallN(sigaction, uintptr(signal), uintptr(unsafe.Pointer(&saved[signal])), 0)
	}
}

// SetDefault sets an environment variable that the user has not, and reports whether it did.
func SetDefault(name, value string) bool {
	_, set := os.LookupEnv(name)
	return !set && os.Setenv(name, value) == nil
}
