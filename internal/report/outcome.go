package report

import (
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// An outcome is what a call or a run came to.
type outcome uint8

const (
	feasible   outcome = iota
	infeasible         // it breaks a constraint
	failed             // it has no value
	outcomes           // how many there are
)

// Where a formula on the variables ruled a point out, the objective was never called.
const notEvaluated = "not evaluated"

// violation is 0 if a value meets constraint k, and NaN for NaN.
func violation(d *results.Description, k int, value float64) float64 {
	p := tlbo.Problem{Constraints: d.Constraints, EqualityTolerance: d.EqualityTolerance}
	return p.Violation(k, value)
}

func callOutcome(d *results.Description, c *store.Call) outcome {
	if c.Status != evaluate.OK || math.IsNaN(c.Outputs[0]) {
		return failed
	}
	for k, value := range c.Outputs[1 : 1+len(d.Constraints)] {
		if violation(d, k, value) != 0 {
			return infeasible
		}
	}
	return feasible
}

// isCheck reports whether a call only repeated a point that had worked, to look for an outage.
func isCheck(c *store.Call) bool { return c.Evaluation == 0 }

func solutionOutcome(d *results.Description, s *results.Solution) outcome {
	switch {
	case s.Feasible:
		return feasible
	case len(d.Constraints) > 0 && !lacksCost(s), len(brokenConstraints(d, s)) > 0:
		return infeasible
	}
	return failed
}

// lacksCost reports whether the objective failed at a solution or was never called there. The NaN of
// a feasible solution is an infinite cost that went through JSON.
func lacksCost(s *results.Solution) bool { return !s.Feasible && math.IsNaN(float64(s.Cost)) }

// brokenConstraints returns the indices of the constraints that a solution is known to break.
func brokenConstraints(d *results.Description, s *results.Solution) (broken []int) {
	for k := range min(len(d.Constraints), len(s.Constraints)) {
		v := violation(d, k, float64(s.Constraints[k]))
		if !s.Feasible && (v > 0 || math.IsNaN(v) && !lacksCost(s)) {
			broken = append(broken, k)
		}
	}
	return broken
}

// countOutcomes counts the finished runs.
func countOutcomes(p *results.Problem) (counts [outcomes]int) {
	for i := range p.Runs {
		counts[solutionOutcome(&p.Description, &p.Runs[i].Solution)]++
	}
	return counts
}

// begunRuns returns the finished runs and then the unfinished ones.
func begunRuns(p *results.Problem) []results.Run {
	if len(p.Unfinished) == 0 {
		return p.Runs
	}
	return slices.Concat(p.Runs, p.Unfinished)
}

// countsCalls reports whether a run's Calls is a count. Folders without launches did not count them.
func countsCalls(s *results.Summary, r *results.Run) bool { return r.Calls > 0 || s.Launches != nil }

// A tally adds up some runs.
type tally struct{ evaluations, calls, failures int64 }

func addUp(s *results.Summary, runs []results.Run) (t tally) {
	for i := range runs {
		r := &runs[i]
		t.evaluations += r.Evaluations
		t.failures += r.Failures
		if countsCalls(s, r) {
			t.calls += r.Calls
		} else {
			t.calls += r.Evaluations
		}
	}
	return t
}
