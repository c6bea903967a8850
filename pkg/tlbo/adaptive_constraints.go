package tlbo

import (
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// rescaleViolations counts each constraint of the points just evaluated in units of its own typical size,
// so that one in pascals does not drown one in metres.
func (a *adaptive) rescaleViolations(points span) {
	count := len(a.units)
	for k, unit := range a.units {
		if unit == 0 {
			a.units[k] = a.typicalSize(k, points.n)
		}
	}
	for i := range points.n {
		violation := a.kernels.At(points.blocks, i, simd.ViolationRow)
		if *violation == 0 || *violation >= math.MaxFloat64 {
			continue
		}
		sum := math.SmallestNonzeroFloat64
		for k, value := range a.evaluator.constraints[i*count:][:count] {
			if excess := a.problem.Violation(k, value); excess > 0 {
				sum += excess / a.units[k]
			}
		}
		*violation = min(sum, math.MaxFloat64)
	}
}

// typicalSize returns the median size of constraint k at those of n points where it has one, or else 0.
func (a *adaptive) typicalSize(k, n int) float64 {
	var sizes []float64
	for i := range n {
		if value := a.evaluator.constraints[i*len(a.units)+k]; value != 0 && finite(value) {
			sizes = append(sizes, math.Abs(value))
		}
	}
	if sizes == nil {
		return 0
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}
