package report

import (
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// bounds are the least and the most of a variable.
type bounds struct {
	lower, upper float64
	log          bool // whether it is searched, and shown, on a log scale
}

func boundsOf(d *results.Description, j int) (b bounds, known bool) {
	if j >= len(d.Bounds) {
		return b, false
	}
	b = bounds{lower: d.Bounds[j][0], upper: d.Bounds[j][1]}
	b.log = b.lower > 0 && slices.Contains(d.Log, d.Variables[j])
	return b, b.lower <= b.upper && !math.IsInf(b.lower, 0) && !math.IsInf(b.upper, 0)
}

func (b bounds) fixed() bool { return b.lower == b.upper }

// share returns how far a value lies from the lower bound to the upper, from 0 to 1.
func (b bounds) share(value float64) float64 {
	if !(value > b.lower) {
		return 0
	}
	if b.log {
		return min(chart.Proportion(math.Log(b.lower), math.Log(b.upper), math.Log(value)), 1)
	}
	return min(chart.Proportion(b.lower, b.upper, value), 1)
}

// reached names the bound that a value is on, if any. A search only approaches a bound, so near is
// enough: near for the width of the bounds, and for their own size, as 1e-7 is well inside 1e-9 to 1e3.
func (b bounds) reached(value float64) string {
	const near, nearZero = 1e-6, 1e-9
	on := func(bound float64) bool {
		if bound == 0 {
			return math.Abs(value) <= nearZero*min(b.upper-b.lower, 1)
		}
		return math.Abs(value-bound) <= near*min(b.upper-b.lower, math.Abs(bound))
	}
	switch {
	case b.fixed():
	case on(b.lower):
		return "lower"
	case on(b.upper):
		return "upper"
	}
	return ""
}
