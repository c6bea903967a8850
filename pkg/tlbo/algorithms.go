package tlbo

import (
	"fmt"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search/adaptive"
)

// An Algorithm is a way to search.
type Algorithm string

// The algorithms. All but Adaptive are exactly those of the paper.
const (
	Sequential Algorithm = "seq"      // Algorithms 1-3, on one thread
	SPG        Algorithm = "spg"      // Algorithms 4-6: subpopulations that share everything
	SPP        Algorithm = "spp"      // Algorithms 7-9: subpopulations that share only the teacher
	Adaptive   Algorithm = "adaptive" // learns its own steps, and is indifferent to origin and units
)

// algorithms is the one list of them.
var algorithms = []search.Algorithm{
	sequential,
	spg,
	spp,
	adaptive.Algorithm,
}

// Algorithms returns the names of all the algorithms.
func Algorithms() (names []string) {
	for _, a := range algorithms {
		names = append(names, a.Name)
	}
	return names
}

func (a Algorithm) lookup() (*search.Algorithm, error) {
	for i := range algorithms {
		if algorithms[i].Name == string(a) {
			return &algorithms[i], nil
		}
	}
	names := Algorithms()
	last := len(names) - 1
	return nil, fmt.Errorf("unknown algorithm %q; choose %s or %s", a, strings.Join(names[:last], ", "), names[last])
}
