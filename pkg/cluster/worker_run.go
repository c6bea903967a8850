package cluster

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const observeEvery = 100 * time.Millisecond

// An assignment is a run that a worker has been given.
type assignment struct {
	*worker
	*protocol.Work
	problem       *entry
	index, number int
	started       float64
	history       []tlbo.Sample
	end           []byte
}

// solve makes one run. It returns nil for one that has not finished, of which the dispatcher has been told.
func (w *worker) solve(work *protocol.Work) *protocol.Solution {
	w.threads.Lock()
	defer w.runs.Add(-1)
	defer w.threads.Unlock()
	defer w.borrowing.forget(work.Task)
	a := &assignment{worker: w, Work: work, index: work.Task / w.job.Runs, number: work.Task%w.job.Runs + 1}
	var err error
	if a.problem, err = w.problem(a.index); err != nil {
		w.fail(err)
		return nil
	}
	ctx, cancel := context.WithCancel(w.ctx)
	defer cancel()
	a.started = w.clock()
	w.status.begin(work.Task, a.describe(tlbo.Result{}), a.problem, cancel)
	result, err := a.run(ctx)
	if errors.Is(err, tlbo.ErrCheckpoint) {
		w.warn(fmt.Sprintf("run %d of %s starts afresh: %v", a.number, a.problem.Name, err))
		a.Work = &protocol.Work{Task: work.Task, Known: work.Known}
		w.status.goBack()
		result, err = a.run(ctx)
	}
	return a.conclude(ctx, result, err)
}

func (a *assignment) run(ctx context.Context) (tlbo.Result, error) {
	o := tlbo.Options{Settings: a.job.Settings, Run: a.number, Threads: a.job.Threads, SIMD: a.job.SIMD,
		Resume: a.State, CheckpointEvery: a.job.HeartbeatEvery, ObserveEvery: observeEvery, Observe: a.observe}
	if a.job.Checkpoints {
		o.Checkpoint = a.status.save
	}
	host, err := a.host()
	if err != nil {
		return tlbo.Result{}, err
	}
	return tlbo.Solve(evaluate.WithHost(ctx, host), a.problem.Problem, o)
}

func (a *assignment) host() (*evaluate.Host, error) {
	h := &evaluate.Host{Rank: a.rank, FirstSlot: a.job.FirstSlot, Epoch: a.epoch, Reused: a.problem.reused,
		Keep: a.keep(a.Task, a.problem), Evidence: &a.problem.evidence, OnRewind: a.status.goBack, OnCall: a.noteCall,
		OnWarning: func(text string) { a.warn(a.problem.Name + ": " + text) }}
	if a.problem.objective.Formula == nil {
		if h.Meter = a.borrowing.meter(a.rank); a.job.Share {
			h.Helpers = a.helpers(a.Task)
		}
	}
	if a.job.Record != protocol.RecordOff {
		h.Record, h.RecordAll = a.record, a.job.Record == protocol.RecordOn
	}
	if a.job.Folder {
		h.OnEnd = func(state []byte) { a.end = state }
		h.OnHistory = func(samples []search.Sample) {
			a.history = make([]tlbo.Sample, len(samples))
			for i, sample := range samples {
				a.history[i] = tlbo.Sample(sample)
			}
		}
	}
	var err error
	h.Known, err = decodeCache(a.Known)
	return h, err
}

func (a *assignment) record(calls []evaluate.Call) <-chan struct{} {
	defer a.link.expect(replyTime)
	return a.receipts.issue(func(ticket int) { a.tell(&protocol.Calls{Task: a.Task, Ticket: ticket, Calls: calls}) }).done
}

func (a *assignment) observe(p tlbo.Progress) {
	a.status.observe(p.Done, a.describe(tlbo.Result{Solution: p.Best, Iterations: p.Iterations,
		Evaluations: p.Evaluations, Calls: p.Calls, Failures: p.Failures, History: a.history}))
}

// noteCall keeps the status fresh within an iteration, which may take hours.
func (a *assignment) noteCall(call *evaluate.Call) {
	stored := &a.job.Problems[a.index]
	var done float64
	if stored.MaxEvaluations > 0 {
		done = float64(call.Evaluation) / float64(stored.MaxEvaluations)
	}
	a.status.update(done, func(r *results.Run) {
		if r.Calls++; call.Status != evaluate.OK {
			r.Failures++
		}
		store.Advance(r, &stored.Description, call)
	})
}

func (a *assignment) describe(result tlbo.Result) results.Run {
	run := results.NewRun(a.index, a.number, result)
	if run.Rank, run.Started, run.Ended = a.rank, a.started, a.clock(); !a.job.Folder {
		run.History = nil
	}
	if len(result.X) == 0 {
		run.Cost, run.Violation = results.Float(math.NaN()), results.Float(math.NaN())
	}
	return run
}

func (a *assignment) conclude(ctx context.Context, result tlbo.Result, err error) *protocol.Solution {
	run := a.describe(result)
	if err != nil {
		err = fmt.Errorf("run %d of %s: %w", a.number, a.problem.Name, err)
	}
	switch {
	case err == nil || errors.Is(err, tlbo.ErrAllFailed):
		if a.job.Settings.Noisy && search.Finite(result.CostError) {
			run.CostError = &result.CostError
		}
		solution := &protocol.Solution{Task: a.Task, Run: run, End: a.end}
		if err != nil {
			solution.Blank = err.Error()
		}
		a.status.end()
		return solution
	case ctx.Err() != nil && a.ctx.Err() == nil: // somebody else has finished it
		a.status.end()
	case errors.Is(err, tlbo.ErrOutage):
		a.status.observe(0, run)
		a.outages.Add(1)
		a.report(0, &protocol.Outage{Task: a.Task, Text: err.Error()})
		a.status.end()
	default:
		if result.X != nil {
			a.status.observe(0, run)
		}
		a.fail(err)
	}
	return nil
}

func (w *worker) problem(index int) (*entry, error) {
	p, err := w.catalogue.problem(index, w.job, w.warn)
	if err == nil {
		_, err = simd.ParseLevel(w.job.SIMD)
	}
	if err != nil {
		return nil, marked{err, ErrInput}
	}
	return p, nil
}
