package local

import (
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// simplexVariables is the most that one simplex moves. Beyond it, Nelder and Mead's method crawls.
const simplexVariables = 16

// simplexSearch needs no gradient, so it copes with kinks and slides along constraints. Its first
// simplex has edges of a share of each variable's range.
func (p *polisher) simplexSearch(size float64) {
	for variables := range slices.Chunk(p.free, simplexVariables) {
		if p.over() {
			return
		}
		// gonum divides by the number of dimensions, in a step that some CPUs fuse. A power of two makes
		// that exact; the dimensions to spare repeat variables in the other direction.
		n := 1 << bits.Len(uint(len(variables)-1))
		origin := slices.Clone(p.Tally.Best.X)
		problem := optimize.Problem{
			Func: func(u []float64) float64 {
				return rank(p.try(origin, 1, func(_ int, x []float64) {
					for k, distance := range u {
						j, sign := variables[k%len(variables)], float64(1-2*(k/len(variables)))
						x[j] += float64(sign * distance * p.width(j))
					}
				})[0])
			},
			Status: func() (optimize.Status, error) {
				if p.over() {
					return optimize.FunctionEvaluationLimit, nil
				}
				return optimize.NotTerminated, nil
			},
		}
		settings := &optimize.Settings{InitValues: &optimize.Location{F: rank(p.Tally.Best.Score)},
			Converger: &optimize.FunctionConverge{Iterations: 20 + 10*n}}
		// The tally has the best point, whatever gonum makes of the search.
		_, _ = optimize.Minimize(problem, make([]float64, n), settings, &optimize.NelderMead{SimplexSize: size})
	}
}

// rank puts scores on one finite scale, in their order.
func rank(s simd.Score) float64 {
	if s.Violation == 0 {
		return min(max(s.Cost, -1e150), 1e150)
	}
	return 1e250 * min(max(s.Violation, 1e-99), 1e50)
}
