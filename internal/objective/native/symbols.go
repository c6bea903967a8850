package native

import (
	"cmp"
	"debug/elf"
	"fmt"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
)

// exportedFunctions lists the functions of an ELF library. It returns nil for any other file.
func exportedFunctions(path string) []string {
	file, err := elf.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	symbols, err := file.DynamicSymbols()
	if err != nil || file.Type != elf.ET_DYN {
		return nil
	}
	names := []string{}
	for _, symbol := range symbols {
		if symbol.Section != elf.SHN_UNDEF && elf.ST_TYPE(symbol.Info) != elf.STT_OBJECT {
			names = append(names, symbol.Name)
		}
	}
	return names
}

// LooksLikeFortran reports whether a compiler made this name from a Fortran one without bind(C).
func LooksLikeFortran(symbol string) bool {
	return strings.HasSuffix(symbol, "_") || strings.Contains(symbol, "_MOD_")
}

// adviseOn ends the message about a symbol that is not among names.
func adviseOn(symbol string, names []string) string {
	const listed = 8
	lower := strings.ToLower(symbol)
	for _, name := range names {
		switch {
		case name == lower+"_", strings.HasSuffix(name, "_MOD_"+lower), // gfortran's modules, then Intel's
			strings.HasSuffix(name, "_mp_"+lower+"_"):
			return fmt.Sprintf(`; it has %q, a Fortran name with the compiler's underscores: declare the `+
				`function bind(C, name=%q), with integer(c_int), value :: n`, name, symbol)
		case strings.HasPrefix(name, "_Z") && strings.Contains(name, strconv.Itoa(len(symbol))+symbol):
			return fmt.Sprintf(`; it has %q, a mangled C++ name: declare the function extern "C"`, name)
		}
	}
	if len(names) == 0 {
		return "; it exports none: make sure that the function is not static or hidden"
	}
	list := "; it exports " + strings.Join(names[:min(len(names), listed)], ", ")
	if len(names) > listed {
		list += ", ..."
	}
	return cmp.Or(suggest.Hint(symbol, names), list)
}
