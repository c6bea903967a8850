package tlbo

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

const (
	evaluationsPerVariable = 10_000 // of the default budget, and of the first round of a larger one
	largestDefaultBudget   = 1_000_000

	mostLearners = 1024
	mostValues   = 1 << 21 // in the learners of a class
)

func (s *Settings) resolveAdaptive(p *Problem) {
	dim := 0
	for _, v := range p.Variables {
		if a, _ := newAxis(v); a.lower < a.upper { // validated
			dim++
		}
	}
	if s.MaxEvaluations == 0 && s.Iterations == 0 {
		s.MaxEvaluations = min(max(evaluationsPerVariable*int64(dim), 1), largestDefaultBudget)
	}
	size := usualClass(dim)
	if s.MaxEvaluations > 0 {
		size = min(size, wholeBlocks(float64(s.MaxEvaluations)/generations(dim)))
	}
	s.Population = cmp.Or(s.Population, size)
}

// usualClass returns the size of the first class, if the budget allows: 16 for 2 variables, 24 for 10.
func usualClass(dim int) int { return simd.Lanes * (1 + (bits.Len(uint(dim))+1)/2) }

// generations returns about how long a class that is drawn around its teacher takes to settle.
func generations(dim int) float64 { return 20 + float64(32*math.Sqrt(float64(dim))) }

// wholeBlocks returns the nearest size of a class that fills its blocks.
func wholeBlocks(learners float64) int {
	return simd.Lanes * int(max(min(learners+simd.Lanes/2, MaxPopulation)/simd.Lanes, 1))
}

// smallestClass is a block, unless the user has asked for a large population, say to fill many workers.
func (s *Settings) smallestClass(dim int) int {
	if s.Population > usualClass(dim) {
		return simd.Blocks(s.Population) * simd.Lanes
	}
	return simd.Lanes
}

func (s *Settings) largestClass(dim int) int {
	return max(simd.Blocks(s.Population)*simd.Lanes, wholeBlocks(float64(min(mostLearners, mostValues/dim))))
}
