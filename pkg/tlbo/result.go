package tlbo

import (
	"errors"
	"time"
)

var (
	// ErrAllFailed means that the objective gave NaN at every point that a run tried.
	ErrAllFailed = errors.New("every evaluation failed")
	// ErrCheckpoint means that Options.Resume is damaged, or is from another run or engine.
	ErrCheckpoint = errors.New("the checkpoint does not fit this run")
)

// A Solution is a point and what the objective gave for it.
type Solution struct {
	X           []float64
	Cost        float64 // in the objective's own sign
	Constraints []float64
	Violation   float64 // the sum over the constraints; 0 if feasible
	Feasible    bool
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
	StopIterations     StopReason = "iterations"
	StopMaxEvaluations StopReason = "max-evals"
	StopTarget         StopReason = "target"
	StopTolerance      StopReason = "tolerance"
	StopStall          StopReason = "stall"
	StopTimeLimit      StopReason = "time-limit"
	StopFailures       StopReason = "failures"    // the first 20,000 evaluations all failed
	StopInterrupted    StopReason = "interrupted" // by the context or by an error
)
