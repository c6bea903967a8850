package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const observeEvery = 100 * time.Millisecond

// solve is line 21 of Algorithm 10: one run.
func (w *worker) solve(work *protocol.Work) {
	index, number := work.Task/w.job.Runs, work.Task%w.job.Runs+1
	p, err := w.problem(index)
	if err != nil {
		w.fail(err)
		return
	}
	started := time.Since(w.began).Seconds()
	describe := func(result tlbo.Result) results.Run {
		run := results.NewRun(index, number, result)
		if run.Rank, run.Started, run.Ended = w.rank, started, time.Since(w.began).Seconds(); !w.job.History {
			run.History = nil
		}
		return run
	}
	ctx, cancel := context.WithCancel(w.ctx)
	defer cancel()
	w.current.begin(work.Task, describe(tlbo.Result{}), cancel)

	o := tlbo.Options{Settings: w.job.Settings, Run: number, Threads: w.job.Threads, SIMD: w.job.SIMD,
		Resume: work.State, CheckpointEvery: w.job.HeartbeatEvery,
		ObserveEvery: observeEvery, Observe: func(p tlbo.Progress) {
			w.current.observe(p.Done, describe(tlbo.Result{Solution: p.Best, Iterations: p.Iterations,
				Evaluations: p.Evaluations, Failures: p.Failures}))
		}}
	if w.job.Checkpoints {
		o.Checkpoint = w.current.save
	}
	if w.job.Share {
		o.Spread = newSpreader(w, work.Task, index).spread
		defer w.loans.forget(work.Task)
	}
	result, err := tlbo.Solve(ctx, p, o)
	if errors.Is(err, tlbo.ErrCheckpoint) {
		w.warn(fmt.Sprintf("run %d of %s starts afresh: %v", number, p.Name, err))
		o.Resume = nil
		w.current.startAfresh()
		result, err = tlbo.Solve(ctx, p, o)
	}
	switch {
	case err == nil || errors.Is(err, tlbo.ErrAllFailed):
		solution := &protocol.Solution{Task: work.Task, Run: describe(result)}
		if err != nil {
			solution.Blank = fmt.Sprintf("run %d of %s: %v", number, p.Name, err)
		}
		w.current.begin(protocol.NoTask, results.Run{}, nil)
		w.solutions.add(solution, len(w.queue), w.link)
	case ctx.Err() != nil && w.ctx.Err() == nil: // somebody else has finished it
		w.current.begin(protocol.NoTask, results.Run{}, nil)
	default:
		if result.X != nil {
			w.current.observe(0, describe(result))
		}
		w.fail(fmt.Errorf("run %d of %s: %w", number, p.Name, err))
	}
}

func (w *worker) problem(index int) (*tlbo.Problem, error) {
	p, err := w.library.problem(index, w.job.Definitions, w.warn)
	if err == nil {
		_, err = simd.ParseLevel(w.job.SIMD)
	}
	if err != nil {
		return nil, marked{err, ErrInput}
	}
	if objective, ok := p.Objective.(probationer); ok {
		w.reputation.watch(objective)
	}
	return p, nil
}
