// Package native loads a function from a shared library and calls it on a large stack.
package native

import (
	"fmt"
	"runtime"
	"slices"

	"github.com/ebitengine/purego"

	"github.com/tlbo-mpi/tlbo-mpi/internal/clib"
)

// A Function is the address of double f(const double *x, int n, double *out). It may leave out the
// last argument, or the result.
type Function uintptr

// Load finds a function in the library at path. The library stays loaded for good.
func Load(path, symbol string) (Function, error) {
	// The dynamic linker would also accept a variable, or a namesake in the C library.
	if names := exportedFunctions(path); names != nil && !slices.Contains(names, symbol) {
		return 0, fmt.Errorf("the library %s has no function %q%s", path, symbol, adviseOn(symbol, names))
	}
	var (
		function Function
		done     = make(chan error)
	)
	go func() {
		// Loading a library built with -ffast-math makes the thread flush tiny numbers to zero, which
		// would change the search's arithmetic. A thread that is never unlocked is never used again.
		runtime.LockOSThread()
		var err error
		function, err = link(path, symbol)
		done <- err
	}()
	err := <-done
	return function, err
}

func link(path, symbol string) (Function, error) {
	handle, err := clib.Open(path, purego.RTLD_LOCAL)
	if err != nil {
		return 0, fmt.Errorf("cannot load the library: %w; build it for this machine with -shared -fPIC, "+
			"link it with all that it uses, and put those libraries on LD_LIBRARY_PATH", err)
	}
	address, err := purego.Dlsym(handle, symbol)
	if err != nil {
		return 0, fmt.Errorf("the library %s has no function %q: %w", path, symbol, err)
	}
	return Function(address), nil
}
