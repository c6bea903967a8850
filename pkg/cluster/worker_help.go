package cluster

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/tlbo-mpi/tlbo-mpi/internal/fault"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// help evaluates points for the worker that this one is lent to.
func (w *worker) help(owner int, m *protocol.Points) {
	p, err := w.problem(m.Problem)
	if err != nil {
		w.fail(err)
		return
	}
	ctx, cancel := context.WithCancelCause(w.ctx)
	defer cancel(nil)
	outputs := make([][]float64, len(m.Points))
	var taken, retries atomic.Int64
	var threads sync.WaitGroup
	for range min(w.job.Threads, len(m.Points)) {
		threads.Go(func() {
			for i := int(taken.Add(1)) - 1; i < len(m.Points) && ctx.Err() == nil; i = int(taken.Add(1)) - 1 {
				outputs[i] = make([]float64, 1+len(p.Constraints))
				batch := &tlbo.Batch{Points: m.Points[i : i+1], Outputs: outputs[i : i+1]}
				if err := evaluateBatch(ctx, p, batch); err != nil {
					cancel(err)
				}
				retries.Add(int64(batch.Retries))
			}
		})
	}
	threads.Wait()
	if err := context.Cause(ctx); err != nil {
		w.fail(fmt.Errorf("%s: %w", p.Name, err))
		return
	}
	w.link.send(owner, &protocol.Outputs{Ticket: m.Ticket, Retries: int(retries.Load()), Outputs: outputs})
}

func evaluateBatch(ctx context.Context, p *tlbo.Problem, batch *tlbo.Batch) (err error) {
	defer func() {
		if problem := recover(); problem != nil {
			err = fault.Panic(problem)
		}
	}()
	return p.Objective.Evaluate(ctx, batch)
}
