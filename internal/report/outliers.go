package report

import (
	"math"
	"slices"
	"sort"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// withoutOutliers returns the costs that a scale should hold, from best to worst. It leaves out those
// that would squeeze most of the others into a small part of it, such as a penalty of 1e30. It sorts
// the costs, none of which may be NaN.
func withoutOutliers(d *results.Description, costs []float64) []float64 {
	const mostCuts = 4
	if slices.Sort(costs); d.Maximize {
		slices.Reverse(costs)
	}
	for range mostCuts {
		kept := cutOutliers(d, costs)
		if len(kept) == len(costs) {
			break
		}
		costs = kept
	}
	return costs
}

// cutOutliers drops the sorted costs beyond a wide gap, or a thin tail of bad ones.
func cutOutliers(d *results.Description, costs []float64) []float64 {
	const (
		leastKept = 4
		// Shares of the scale. The best costs are what a reader looks for, so they need a wider gap.
		worseGap, betterGap, longTail = 0.7, 0.9, 0.85
		tail                          = 50 // one value in so many
	)
	// Equal costs count once, or a run that has converged would make outliers of all its progress.
	var firsts []int32
	for i, cost := range costs {
		if !math.IsInf(cost, 0) && (i == 0 || cost != costs[i-1]) {
			firsts = append(firsts, int32(i))
		}
	}
	n := len(firsts)
	if n <= leastKept {
		return costs
	}
	axis, _ := costAxis(d, costs)
	place := func(k int) float64 { return axis.Place(costs[firsts[k]]) }
	whole := math.Abs(place(n-1) - place(0))
	spans := func(from, to int, share float64) bool { return math.Abs(place(to)-place(from)) > share*whole }

	// A gap of over half the scale covers its middle.
	after := sort.Search(n, func(k int) bool { return spans(0, k, 0.5) })
	switch {
	case after == 0 || after == n:
	case after >= max(leastKept, n/4) && spans(after-1, after, worseGap):
		return costs[:firsts[after]]
	case n-after >= max(leastKept, after) && spans(after-1, after, betterGap):
		return costs[firsts[after]:]
	}
	if first := n - n/tail; first < n && spans(first-1, n-1, longTail) {
		return costs[:firsts[first]]
	}
	return costs
}
