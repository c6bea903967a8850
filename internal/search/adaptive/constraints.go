package adaptive

import (
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
)

// rescaleViolations counts each constraint of the points just evaluated in units of its own typical size,
// so that one in pascals does not drown one in metres.
func (a *method) rescaleViolations(points search.Span) {
	count := len(a.units)
	for k, unit := range a.units {
		if unit == 0 {
			a.units[k] = a.typicalSize(k, points.N)
		}
	}
	for i := range points.N {
		score := a.Kernels.ScoreOf(points.Blocks, i)
		if score.Violation == 0 || score.Violation >= math.MaxFloat64 {
			continue
		}
		sum := math.SmallestNonzeroFloat64
		for k, value := range a.batch.Values[i*a.Width:][:count] {
			if excess := a.Constraints.Violation(k, value); excess > 0 {
				sum += excess / a.units[k]
			}
		}
		if search.IsRuledOut(score) {
			score = search.RuledOut(sum)
		} else {
			score.Violation = min(sum, math.MaxFloat64)
		}
		a.Kernels.SetScore(points.Blocks, i, score)
	}
}

// typicalSize returns the median size of constraint k at those of n points where it has one, or else 0.
func (a *method) typicalSize(k, n int) float64 {
	var sizes []float64
	for i := range n {
		if value := a.batch.Values[i*a.Width+k]; value != 0 && search.Finite(value) {
			sizes = append(sizes, math.Abs(value))
		}
	}
	if sizes == nil {
		return 0
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}
