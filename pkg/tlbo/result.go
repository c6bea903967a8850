package tlbo

import (
	"errors"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

var (
	// ErrAllFailed means that the objective gave NaN at every point that a run tried.
	ErrAllFailed = errors.New("every evaluation failed")
	// ErrCheckpoint means that Options.Resume is damaged, or is from another run or engine.
	ErrCheckpoint = errors.New("the checkpoint does not fit this run")
	// ErrOutage means that the objective failed at point after point, and then for ten seconds at one where it
	// had worked. Those failures are not counted, and the run can go on from its last checkpoint.
	ErrOutage = evaluate.ErrOutage
)

// A Solution is a point and what the objective gave for it.
type Solution struct {
	X           []float64
	Cost        float64 // in the objective's own sign
	Constraints []float64
	Violation   float64 // the sum over the constraints; 0 if feasible
	Feasible    bool
	Outputs     []float64 // those of Problem.Outputs
}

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

// A Result is the best solution of a run and how the run went.
type Result struct {
	Solution
	Iterations  int64
	Evaluations int64
	Failures    int64 // evaluations that gave NaN, and attempts that were retried
	Stop        StopReason
	Elapsed     time.Duration // including the time before a checkpoint
	// History follows the best cost from the first population to the end, in at most 64 samples.
	History []Sample
	// Calls is how often the objective was called. A known point is an evaluation, but needs no call.
	Calls int64
	// CostError is the standard error of Cost under Settings.Noisy, or NaN if there were too few values for one.
	CostError float64
}

// A Sample is the best cost after some number of evaluations.
type Sample struct {
	Evaluations int64
	Cost        float64
	Feasible    bool
}

// A StopReason names the rule that ended a run.
type StopReason string

// The reasons to stop. All but the last two are named for their setting.
const (
	StopIterations     StopReason = search.StopIterations
	StopMaxEvaluations StopReason = search.StopMaxEvaluations
	StopTarget         StopReason = search.StopTarget
	StopTolerance      StopReason = search.StopTolerance
	StopStall          StopReason = search.StopStall
	StopTimeLimit      StopReason = search.StopTimeLimit
	StopFailures       StopReason = "failures"    // the first 20,000 evaluations all failed
	StopInterrupted    StopReason = "interrupted" // by the context or by an error
)
