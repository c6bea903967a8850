package store

import (
	"os"
	"path/filepath"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/checkpoint"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// raised returns the limits of a stored job that some settings, as their user gave them, make larger. A
// limit that is left out is not lifted: a forgotten flag must not multiply a job's cost.
func (j *Job) raised(given tlbo.Settings) map[tlbo.StopReason]bool {
	was := j.Settings
	evaluations := given.MaxEvaluations > 0 && given.MaxEvaluations != was.MaxEvaluations
	for _, p := range j.Problems {
		evaluations = evaluations && p.MaxEvaluations > 0 && p.MaxEvaluations <= given.MaxEvaluations
	}
	return map[tlbo.StopReason]bool{
		tlbo.StopMaxEvaluations: evaluations,
		tlbo.StopIterations:     was.Iterations > 0 && given.Iterations > was.Iterations,
		tlbo.StopTimeLimit:      was.TimeLimit > 0 && given.TimeLimit > was.TimeLimit,
	}
}

// takeLimits sets the raised limits of s to those of other.
func takeLimits(s *results.Settings, other results.Settings, raised map[tlbo.StopReason]bool) {
	if raised[tlbo.StopMaxEvaluations] {
		s.MaxEvaluations = other.MaxEvaluations
	}
	if raised[tlbo.StopIterations] {
		s.Iterations = other.Iterations
	}
	if raised[tlbo.StopTimeLimit] {
		s.TimeLimit = other.TimeLimit
	}
}

// reopen makes unfinished runs of those that a raised limit had stopped.
func (c *Contents) reopen(raised map[tlbo.StopReason]bool, cheap func(*results.Run) bool) {
	kept := c.Runs[:0]
	for _, run := range c.Runs {
		if !raised[run.Stop] {
			kept = append(kept, run)
			continue
		}
		state, _ := os.ReadFile(endPath(c.dir, idOf(&run)))
		if _, err := checkpoint.Decode(state); err != nil {
			// With no state, the run is made again up to its old limits, if that gives the same for little.
			if state = nil; !cheap(&run) || c.Settings.Polish || run.Stop == tlbo.StopTimeLimit {
				state = c.fromBestPoint(&run)
			}
		}
		run.Stop, c.reopened = "", true
		c.Checkpoints = append(c.Checkpoints, Checkpoint{Run: run, State: state})
	}
	c.Runs = kept
}

// fromBestPoint returns the state of a new search from a run's best point, with what that left of the limits.
func (c *Contents) fromBestPoint(r *results.Run) []byte {
	e := &checkpoint.Earlier{Iterations: r.Iterations, Evaluations: r.Evaluations, Failures: r.Failures}
	e.X, e.Outputs = RowOf(&r.Solution)
	for _, sample := range r.History {
		e.History = append(e.History, search.Sample(sample))
	}
	state := checkpoint.Checkpoint{Kind: checkpoint.Unsigned, Engine: tlbo.Engine, Earlier: e, Calls: r.Calls,
		Population: c.Problems[r.Problem].Population, Elapsed: time.Duration(r.Seconds * float64(time.Second))}
	return state.Encode()
}

// keepPlans writes the limits in force into the states that do not name their own, before those change.
func (c *Contents) keepPlans() {
	for i := range c.Checkpoints {
		u := &c.Checkpoints[i]
		state, err := checkpoint.Decode(u.State)
		if err != nil {
			state = &checkpoint.Checkpoint{Kind: checkpoint.Unsigned, Engine: tlbo.Engine}
		}
		if p := &c.Problems[u.Run.Problem]; state.Population == 0 {
			state.Population = p.Population
			state.Planned = search.Limits{Iterations: c.Settings.Iterations, Evaluations: p.MaxEvaluations}
			u.State = state.Encode()
		}
	}
}

func endPath(dir string, id runID) string {
	return filepath.Join(dir, endDir, id.String()+endExtension)
}
