package results

import (
	"cmp"
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// Summarize gathers the finished runs of a problem, in any order, and computes their statistics. An
// unfinished run counts only as a candidate for the best solution. The arguments are not changed.
func Summarize(d Description, runs []Run, unfinished ...Run) Problem {
	p := Problem{Description: d, Runs: append([]Run{}, runs...)}
	byNumber := func(a, b Run) int { return cmp.Compare(a.Run, b.Run) }
	slices.SortStableFunc(p.Runs, byNumber)
	p.Unfinished = slices.SortedStableFunc(slices.Values(unfinished), byNumber)
	p.Best = d.best(p.Runs, unfinished)
	p.computeStatistics()
	return p
}

// Compare returns -1 if s is better than other, +1 if it is worse and 0 if they tie, in the order
// that the search itself uses.
func (s Solution) Compare(other Solution, maximize bool) int {
	a, b := s.outcome(maximize), other.outcome(maximize)
	switch {
	case a.Better(b, maximize):
		return -1
	case b.Better(a, maximize):
		return +1
	case math.IsNaN(a.Cost) && math.IsNaN(b.Cost): // points that a formula ruled out have only their violation
		return cmp.Compare(-b.Violation, -a.Violation)
	}
	return 0
}

// outcome returns the parts of the solution that decide its order. A feasible NaN, which is how an
// infinite cost reads back from JSON, counts as infinitely bad.
func (s Solution) outcome(maximize bool) tlbo.Solution {
	cost := float64(s.Cost)
	if s.Feasible && math.IsNaN(cost) {
		if cost = math.Inf(1); maximize {
			cost = -cost
		}
	}
	return tlbo.Solution{Cost: cost, Violation: float64(s.Violation), Feasible: s.Feasible}
}

func (d *Description) best(groups ...[]Run) *Best {
	var best *Best
	for _, runs := range groups {
		for _, r := range runs {
			if best == nil || cmp.Or(r.Compare(best.Solution, d.Maximize), cmp.Compare(r.Run, best.Run)) < 0 {
				best = &Best{Solution: r.Solution, Run: r.Run}
			}
		}
	}
	if best != nil && !best.Feasible {
		best.Broken = d.broken(best.Solution)
	}
	return best
}

// broken names the constraints that a solution does not meet. A NaN meets none, unless it stands for an
// output that was never asked for because a formula had ruled the point out.
func (d *Description) broken(s Solution) []string {
	values, ruledOut := s.Constraints, math.IsNaN(float64(s.Cost)) && s.Violation > 0
	p := tlbo.Problem{Constraints: d.Constraints, EqualityTolerance: d.EqualityTolerance}
	var names []string
	for k := range min(len(values), len(d.Constraints)) {
		if v := p.Violation(k, float64(values[k])); v > 0 || v != 0 && !ruledOut {
			names = append(names, p.ConstraintName(k))
		}
	}
	return names
}
