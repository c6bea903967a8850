package tlbo

import (
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// A relaxation lets a search meet equalities, which random points never do. It forgives a violation
// that shrinks to nothing over the run: the epsilon-constraint method of Takahama and Sakai.
type relaxation struct{ initial float64 }

// newRelaxation starts by forgiving the best fifth of a first population.
func newRelaxation(r *run, population []span) relaxation {
	if !slices.ContainsFunc(r.problem.Constraints, func(c Constraint) bool { return c.Equality }) {
		return relaxation{}
	}
	var violations []float64
	for _, s := range population {
		for i := range s.n {
			if violation := *r.kernels.At(s.blocks, i, simd.ViolationRow); violation < maxBound {
				violations = append(violations, violation)
			}
		}
	}
	if len(violations) == 0 {
		return relaxation{}
	}
	slices.Sort(violations)
	return relaxation{violations[len(violations)/5]}
}

// slack returns the violation that is forgiven when a share of the search is done.
func (r relaxation) slack(done float64) float64 {
	const strictFrom = 0.8
	rest := max(1-done/strictFrom, 0)
	square := rest * rest
	return r.initial * square * square * square
}
