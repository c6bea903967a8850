package native

import (
	"os"
	"sync"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

// DivertStdout sends all that C and Fortran print to stderr, a line at a time so that it is
// seen at once. It returns the file that stdout was. Call it before Load.
var DivertStdout = sync.OnceValue(func() *os.File {
	saved, err := unix.FcntlInt(uintptr(unix.Stdout), unix.F_DUPFD_CLOEXEC, 3)
	if err != nil || unix.Dup2(unix.Stderr, unix.Stdout) != nil {
		return os.Stdout
	}
	os.Setenv("GFORTRAN_UNBUFFERED_PRECONNECTED", "y")
	for _, name := range []string{"stdout", "__stdoutp"} { // glibc's and macOS's
		if address, err := purego.Dlsym(purego.RTLD_DEFAULT, name); err == nil {
			var stream uintptr
			var read func(to *uintptr, from uintptr, size uintptr) uintptr
			var setlinebuf func(stream uintptr)
			purego.RegisterLibFunc(&read, purego.RTLD_DEFAULT, "memcpy")
			purego.RegisterLibFunc(&setlinebuf, purego.RTLD_DEFAULT, "setlinebuf")
			read(&stream, address, 8)
			setlinebuf(stream)
		}
	}
	return os.NewFile(uintptr(saved), "stdout")
})
