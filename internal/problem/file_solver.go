package problem

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/problemfile"
	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// readSolver returns a [solver] table as the text that its flags would be given.
func readSolver(table *problemfile.Value) map[string]string {
	allow(table, "algorithm", "population", "subpopulations", "runs", "seed", "polish", "noisy",
		"iterations", "max-evals", "target", "tolerance", "stall", "time-limit")
	solver := map[string]string{}
	for _, value := range table.Members() {
		solver[value.Key] = flagText(value)
	}
	return solver
}

func flagText(value *problemfile.Value) string {
	switch value.Key {
	case "algorithm":
		names := append([]string{"auto"}, tlbo.Algorithms()...)
		if !slices.Contains(names, value.Text()) {
			value.Fail("unknown algorithm %.60q: choose from %s%s",
				value.Text(), strings.Join(names, ", "), suggest.Hint(value.Text(), names))
		}
		return value.Text()
	case "polish", "noisy":
		return strconv.FormatBool(value.Bool())
	case "target", "tolerance":
		return finiteText(value)
	case "time-limit":
		return value.Duration().String()
	case "seed":
		return strconv.FormatUint(value.Whole(0, math.MaxUint64), 10)
	}
	return strconv.FormatUint(value.Whole(1, math.MaxInt64), 10)
}
