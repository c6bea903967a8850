package adaptive

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

const (
	evaluationsPerVariable = 10_000 // of the default budget, and of the first round of a larger one
	largestDefaultBudget   = 1_000_000

	mostLearners = 1024
	mostValues   = 1 << 21 // in the learners of a population
)

func defaults(s *search.Sizes, dim int) {
	if s.Evaluations == 0 && s.Iterations == 0 {
		s.Evaluations = min(max(evaluationsPerVariable*int64(dim), 1), largestDefaultBudget)
	}
	size := usualPopulation(dim)
	if s.Evaluations > 0 {
		size = min(size, wholeBlocks(float64(s.Evaluations)/generations(dim)))
	}
	s.Population = cmp.Or(s.Population, size)
}

// usualPopulation returns the size of the first population, if the budget allows: 16 for 2 variables, 24 for 10.
func usualPopulation(dim int) int { return simd.Lanes * (1 + (bits.Len(uint(dim))+1)/2) }

// generations returns about how long CMA-ES takes to settle.
func generations(dim int) float64 { return 20 + float64(32*math.Sqrt(float64(dim))) }

// wholeBlocks returns the nearest size of a population that fills its blocks.
func wholeBlocks(learners float64) int {
	return simd.Lanes * int(max(min(learners+simd.Lanes/2, search.MaxPopulation)/simd.Lanes, 1))
}

// smallestPopulation is a block, unless the user has asked for a large population, say to fill many workers.
func smallestPopulation(first, dim int) int {
	if first > usualPopulation(dim) {
		return simd.Blocks(first) * simd.Lanes
	}
	return simd.Lanes
}

func largestPopulation(first, dim int) int {
	return max(simd.Blocks(first)*simd.Lanes, wholeBlocks(float64(min(mostLearners, mostValues/dim))))
}
