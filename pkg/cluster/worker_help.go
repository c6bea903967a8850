package cluster

import (
	"fmt"
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
)

// help has one thread call points for the worker that this one is lent to. It declines them if it has been
// given a run of its own since: an objective is never called on more threads than it was promised.
func (w *worker) help(owner int, m *protocol.Points) {
	if w.runs.Load() > 0 || m.Thread < 0 || m.Thread >= len(w.busy) || !w.threads.TryRLock() {
		w.link.send(owner, &protocol.Outputs{Ticket: m.Ticket})
		return
	}
	go func() {
		defer w.threads.RUnlock()
		w.busy[m.Thread].Lock()
		defer w.busy[m.Thread].Unlock()
		outputs, err := w.call(m)
		if err != nil {
			w.fail(err)
			return
		}
		// Whatever stopped this rank may be what failed a call.
		if w.ctx.Err() == nil {
			w.link.send(owner, outputs)
			w.link.expect(replyTime)
		}
	}()
}

func (w *worker) call(m *protocol.Points) (*protocol.Outputs, error) {
	p, err := w.problem(m.Task / w.job.Runs)
	if err != nil {
		return nil, err
	}
	piece := evaluate.Piece{Points: m.Points, Evaluations: m.Evaluations}
	for i := range m.Points {
		piece.Rows, piece.Outputs = append(piece.Rows, i), append(piece.Outputs, make([]float64, 1+len(p.Constraints)+len(p.Outputs)))
		piece.Outputs[i][0] = math.NaN()
	}
	host := &evaluate.Host{FirstSlot: w.job.FirstSlot, Epoch: w.epoch, Keep: w.keep(m.Task, p)}
	caller := evaluate.Caller{Objective: &p.objective, Host: host, Thread: m.Thread}
	if err := caller.Call(w.ctx, &piece); err != nil {
		return nil, fmt.Errorf("%s: %w", p.Name, err)
	}
	return &protocol.Outputs{Ticket: m.Ticket, Outputs: piece.Outputs, Failures: piece.Failures, Retries: piece.Retries,
		Started: piece.Started, Ended: piece.Ended}, nil
}
