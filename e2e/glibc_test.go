//go:build builds

package e2e

import (
	"debug/elf"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// oldestGlibc is the minor version of RHEL 8's.
const oldestGlibc = 28

func isOldEnough(version string) bool {
	var minor int
	_, err := fmt.Sscanf(version, "GLIBC_2.%d", &minor)
	return err == nil && minor <= oldestGlibc
}

// oldSymbols returns what the oldest glibc has. A glibc keeps every version of a symbol that it ever had.
func oldSymbols(t *testing.T) map[string]bool {
	old := map[string]bool{}
	for _, name := range []string{"libc.so.6", "libdl.so.2", "libpthread.so.0"} {
		path := strings.TrimSpace(succeed(t, command(t, "cc", "-print-file-name="+name)).stdout.String())
		file, err := elf.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		symbols, _ := file.DynamicSymbols()
		for _, symbol := range symbols {
			old[symbol.Name] = old[symbol.Name] || symbol.Section != elf.SHN_UNDEF && isOldEnough(symbol.Version)
		}
		file.Close()
	}
	return old
}

// checkGlibc asks of the programs in a folder what the dynamic linker of the oldest glibc would ask.
func checkGlibc(t *testing.T, dir string) {
	t.Helper()
	old := oldSymbols(t)
	for _, program := range []string{"tlbo-mpi", "dispatcher", "worker"} {
		path := filepath.Join(dir, program)
		file, err := elf.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		// Before 2.34, dlopen and threads were not in libc.so.6.
		libraries, _ := file.ImportedLibraries()
		slices.Sort(libraries)
		if !slices.Equal(libraries, []string{"libc.so.6", "libdl.so.2", "libpthread.so.0"}) {
			t.Errorf("%s is linked with %v", path, libraries)
		}
		symbols, _ := file.ImportedSymbols()
		if len(symbols) == 0 {
			t.Errorf("%s seems to import nothing", path)
		}
		for _, symbol := range symbols {
			if !old[symbol.Name] || symbol.Version != "" && !isOldEnough(symbol.Version) {
				t.Errorf("%s needs %s %s, which glibc 2.%d lacks", path, symbol.Name, symbol.Version, oldestGlibc)
			}
		}
		file.Close()
	}
}
