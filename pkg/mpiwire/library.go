package mpiwire

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/tlbo-mpi/tlbo-mpi/internal/clib"
	"github.com/tlbo-mpi/tlbo-mpi/internal/launcher"
)

// An ABI is a family of MPI libraries that share one binary interface.
type ABI string

// The binary interfaces that this package speaks.
const (
	OpenMPI ABI = launcher.OpenMPI
	MPICH   ABI = launcher.MPICH
)

// A Library is an MPI library on this machine.
type Library struct {
	ABI     ABI    `json:"abi"`
	Path    string `json:"path"`
	Version string `json:"version"`
}

// FindLibraries returns the library of each ABI that Open would choose or, given a name, that one
// library. It loads them to read their versions but does not start MPI. For "none" it returns none.
func FindLibraries(library string) ([]Library, error) {
	if library == launcher.Off {
		return nil, nil
	}
	if library != "" {
		named, err := inspect(library)
		if err != nil {
			return nil, err
		}
		return []Library{named}, nil
	}
	var found []Library
	for _, abi := range []ABI{OpenMPI, MPICH} {
		if library, err := search(abi); err == nil {
			found = append(found, library)
		}
	}
	return found, nil
}

// chooseLibrary returns the named library, or else the first that suits the launcher. A named one is
// trusted, since a site may have built either family for any launcher: the size of the world will tell.
func chooseLibrary(l *launcher.Launcher, name string) (Library, error) {
	if name != "" {
		library, err := inspect(name)
		if err != nil {
			return library, fmt.Errorf("%w: %w", ErrNoLibrary, err)
		}
		return library, nil
	}
	var reason error
	for _, family := range l.Families {
		library, err := search(ABI(family))
		if err == nil {
			return library, nil
		}
		if reason == nil {
			reason = err
		}
	}
	host, _ := os.Hostname()
	return Library{}, fmt.Errorf("%w: %s needs %s, but its library does not load on %s (%w); install it or load "+
		"its module, or name it with --mpi-library", ErrNoLibrary, l.Name, l.Families[0], host, reason)
}

// search returns the first library of an ABI, or the most telling reason why there is none.
func search(abi ABI) (Library, error) {
	reason := errors.New("looked for " + strings.Join(sonames(abi), ", "))
	for _, name := range candidates(abi) {
		library, err := inspect(name)
		if err == nil && library.ABI == abi {
			return library, nil
		}
		// A library that is there but lacks one of its own dependencies says more than a missing one.
		if failure, ok := errors.AsType[purego.Dlerror](err); ok && !strings.Contains(failure.Error(), name) {
			reason = failure
		}
	}
	return Library{}, reason
}

// candidates puts the libraries installed beside the mpirun on PATH first: Conda, Homebrew and Spack
// leave theirs off the loader's path, where the system may have another version.
func candidates(abi ABI) []string {
	var names []string
	if mpirun, err := exec.LookPath("mpirun"); err == nil {
		for _, soname := range sonames(abi) {
			path := filepath.Join(filepath.Dir(mpirun), "..", "lib", soname)
			if _, err := os.Stat(path); err == nil {
				names = append(names, path)
			}
		}
	}
	return append(names, sonames(abi)...)
}

// sonames lists the file names of an ABI. Only libmpi.so.40 and libmpich.so.12 are tested.
func sonames(abi ABI) []string {
	switch darwin := runtime.GOOS == "darwin"; {
	case darwin && abi == OpenMPI:
		return []string{"libmpi.40.dylib", "libmpi.dylib"}
	case darwin:
		return []string{"libmpi.12.dylib", "libmpich.12.dylib", "libmpi.dylib"}
	case abi == OpenMPI:
		return []string{"libmpi.so.40", "libmpi.so"}
	}
	return []string{
		"libmpi.so.12",   // upstream MPICH, Intel MPI, MVAPICH
		"libmpich.so.12", // Debian, Ubuntu
		"libmpi_cray.so.12", "libmpi_gnu.so.12", "libmpi_intel.so.12",
		"libmpi.so",
	}
}

// inspect loads a library privately, so that one which is then passed over lends no symbols to the next.
func inspect(name string) (Library, error) {
	handle, err := dlopen(name, purego.RTLD_LOCAL)
	if err != nil {
		return Library{}, err
	}
	var library Library
	version := clib.Symbol(handle, "MPI_Get_library_version")
	switch {
	case version != 0 && clib.Symbol(handle, "ompi_mpi_comm_world") != 0:
		library.ABI = OpenMPI
	case version != 0 && clib.Symbol(handle, "MPIR_Dup_fn") != 0:
		library.ABI = MPICH
	default:
		return Library{}, fmt.Errorf("%s is not an MPI 3 library of the Open MPI or MPICH family; "+
			"give --mpi-library a file such as %s or %s", name, sonames(OpenMPI)[0], sonames(MPICH)[0])
	}
	path, _ := clib.Locate(version)
	library.Path = cmp.Or(path, name)
	library.Version = readVersion(version)
	return library, nil
}

func dlopen(name string, scope int) (handle uintptr, err error) {
	if handle, err = clib.Open(name, scope); err != nil {
		return 0, fmt.Errorf("the MPI library does not load (%w); correct --mpi-library or leave it out", err)
	}
	return handle, nil
}

func readVersion(getLibraryVersion uintptr) string {
	var text [8192]byte // MPICH's limit; Open MPI's is 256
	var length int32
	purego.SyscallN(getLibraryVersion, uintptr(unsafe.Pointer(&text)), uintptr(unsafe.Pointer(&length)))
	return shortVersion(text[:])
}

// shortVersion keeps the name and number from what may be pages of build settings.
func shortVersion(text []byte) string {
	if end := bytes.IndexAny(text, ",\n\x00"); end >= 0 {
		text = text[:end]
	}
	return strings.Replace(strings.Join(strings.Fields(string(text)), " "), " Version:", "", 1)
}

// ErrNoLibrary marks the one error of Open that may be a single node's: its MPI library does not load.
var ErrNoLibrary = errors.New("no MPI library")
