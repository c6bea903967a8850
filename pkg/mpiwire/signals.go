package mpiwire

import (
	"os"
	"unsafe"

	"github.com/ebitengine/purego"
)

// keepSignalHandlers undoes whatever call does to the process's signal handlers. UCX and PSM take
// SIGSEGV, which makes a nil dereference fatal, and MPICH takes SIGUSR1 in a way that crashes Go.
func keepSignalHandlers(call func()) {
	// These keep UCX and PSM off the handlers during the call, too.
	setDefault("UCX_ERROR_SIGNALS", "")
	setDefault("UCX_DEBUG_SIGNO", "0")
	setDefault("IPATH_NO_BACKTRACE", "1")
	setDefault("HFI_NO_BACKTRACE", "1")

	sigaction := symbol(purego.RTLD_DEFAULT, "sigaction")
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

// setDefault sets an environment variable that the user has not.
func setDefault(name, value string) {
	if _, set := os.LookupEnv(name); !set {
		os.Setenv(name, value)
	}
}
