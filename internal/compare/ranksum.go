package compare

import (
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// The test is exact if no runs tie and a side has at most this many, as in SciPy's mannwhitneyu.
const mostExact = 8

type rankSumTest struct {
	u, p  float64
	exact bool
}

// rankSum is the two-sided Wilcoxon-Mann-Whitney test. Runs rank as solutions do in the search, so
// the infeasible ones come behind the feasible ones.
func rankSum(a, b []results.Run, maximize bool) rankSumTest {
	u, ties := countWins(a, b, maximize)
	m, n := min(len(a), len(b)), max(len(a), len(b))
	tail := min(u, float64(m*n)-u)
	if ties == 0 && m <= mostExact {
		return rankSumTest{u: u, p: exactP(m, n, int(tail)), exact: true}
	}
	return rankSumTest{u: u, p: approximateP(m, n, tail, ties)}
}

// countWins returns U for a, and the sum of t³ - t over the groups of t runs that tie.
func countWins(a, b []results.Run, maximize bool) (u, ties float64) {
	type entry struct {
		solution *results.Solution
		side     int
	}
	var ranked []entry
	for side, runs := range [][]results.Run{a, b} {
		for i := range runs {
			ranked = append(ranked, entry{&runs[i].Solution, side})
		}
	}
	order := func(x, y entry) int { return x.solution.Compare(*y.solution, maximize) }
	slices.SortFunc(ranked, order)
	halves, behind := 0, len(b)
	for len(ranked) > 0 {
		var group [2]int
		for first := ranked[0]; len(ranked) > 0 && order(first, ranked[0]) == 0; ranked = ranked[1:] {
			group[ranked[0].side]++
		}
		behind -= group[1]
		halves += group[0] * (2*behind + group[1])
		t := float64(group[0] + group[1])
		ties += float64((t - 1) * t * (t + 1))
	}
	return float64(halves) / 2, ties
}

// exactP returns twice the chance that U is at most tail. The orders of m and n runs with U = k are
// counted by the coefficient of q^k in the product over i = 1..m of (1 - q^(n+i)) / (1 - q^i).
func exactP(m, n, tail int) float64 {
	counts := make([]float64, tail+1)
	counts[0] = 1
	for i := 1; i <= m; i++ {
		for k := tail; k >= n+i; k-- {
			counts[k] -= counts[k-n-i]
		}
		for k := i; k <= tail; k++ {
			counts[k] += counts[k-i]
		}
	}
	sum := 0.0
	for _, count := range counts {
		sum += count
	}
	return min(2*sum/orders(m, n), 1)
}

// orders returns the number of ways to interleave m runs with n, or +Inf.
func orders(m, n int) float64 {
	count := 1.0
	for i := 1; i <= m; i++ {
		count = count * float64(n+i) / float64(i)
	}
	return count
}

// approximateP is the normal approximation, corrected for ties and for continuity.
func approximateP(m, n int, tail, ties float64) float64 {
	pairs, all := float64(m*n), float64(m+n)
	distance := float64(pairs/2) - tail - 0.5
	if distance <= 0 {
		return 1
	}
	variance := pairs / 12 * (all + 1 - ties/(all*(all-1)))
	return math.Erfc(distance / math.Sqrt(2*variance))
}

// leastP returns the exact p-value when every run of one side beats every run of the other.
func leastP(m, n int) float64 { return min(2/orders(m, n), 1) }

// enoughRuns returns the fewest runs a side with which one of so many problems can be significant.
func enoughRuns(problems int) int {
	runs := 1
	for float64(problems)*leastP(runs, runs) > alpha {
		runs++
	}
	return runs
}
