package tlbo

import "github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"

// Better reports whether s is strictly better than other. A feasible solution beats an infeasible
// one, two infeasible ones compare by violation and then by cost, and NaN is worse than any number.
func (s Solution) Better(other Solution, maximize bool) bool {
	sign := costSign(maximize)
	return simd.NewScore(sign*s.Cost, s.Violation).Better(simd.NewScore(sign*other.Cost, other.Violation), 0)
}

// costSign turns a cost into one to minimise, and back.
func costSign(maximize bool) float64 {
	if maximize {
		return -1
	}
	return 1
}
