package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/machine"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
)

const (
	// windDown is how long a stopped worker waits for its run to end an iteration.
	windDown = 200 * time.Millisecond
	// replyTime is how long a worker stays alert for the answer to an idle signal.
	replyTime = 20 * time.Millisecond
)

// A worker is lines 13-25 of Algorithm 10. One goroutine computes, while another keeps in touch, so
// a worker in a long evaluation is not silent.
type worker struct {
	link    link
	rank    int
	library *library
	job     *protocol.Job
	began   time.Time // the job, on this machine's clock

	ctx    context.Context // of all computing
	cancel context.CancelFunc
	queue  chan func()
	rested chan struct{} // closed when computing has ended for good

	current    attempt
	solutions  outbox
	loans      loans
	reputation reputation
}

// errDismissed ends a worker's part when rank 0 has no further job.
var errDismissed = errors.New("dismissed")

func newWorker(l link, rank int, problems *library) *worker {
	return &worker{link: l, rank: rank, library: problems, queue: make(chan func(), 4*deepestQueue),
		rested: make(chan struct{}), current: attempt{task: protocol.NoTask}, loans: newLoans()}
}

// work serves the dispatcher until it says that the job is over. Jobs are numbered from 1 under MPI. Job 0
// is within one process, whose dispatcher cannot be gone.
func (w *worker) work(ctx context.Context, job int, node mpiwire.Node) error {
	w.ctx, w.cancel = context.WithCancel(ctx)
	defer w.rest()
	go w.compute()
	w.tell(&protocol.Hello{Job: job, Node: node, Memory: machine.Memory(), SIMD: simd.Fastest().String()})
	w.link.expect(replyTime)

	heartbeats := time.NewTicker(keepAliveEvery)
	defer heartbeats.Stop()
	var stopping <-chan struct{}
	for patience, silence := dispatcherPatience, 0; ; {
		select {
		case e := <-w.link.inbox():
			if e.rank == dispatcherRank {
				silence = 0
			}
			switch m := e.message.(type) {
			case *protocol.End:
				return nil
			case *protocol.Exit:
				return errDismissed
			case *protocol.Failure: // an unreadable message
				w.tell(m)
				return errors.New(m.Text)
			case *protocol.Job:
				w.job, w.began = m, time.Now().Add(-time.Duration(m.Clock*float64(time.Second)))
				w.reputation.hear(m.Proven)
				heartbeats.Reset(m.HeartbeatEvery)
				patience, stopping = m.Patience, w.ctx.Done()
			default:
				w.receive(e)
			}
		case <-heartbeats.C:
			if silence++; job > 0 && silence > patience {
				return fmt.Errorf("rank %d gives up: the dispatcher no longer answers", w.rank)
			}
			if w.job != nil {
				w.beat()
			}
		case <-stopping:
			w.stop()
			stopping = nil
		}
	}
}

func (w *worker) tell(m protocol.Message) { w.link.send(dispatcherRank, m) }
func (w *worker) warn(text string)        { w.tell(&protocol.Notice{Text: text}) }

func (w *worker) receive(e envelope) {
	if w.job == nil {
		if m, early := e.message.(*protocol.Points); early {
			// Its owner heard from the dispatcher before we did.
			w.link.send(e.rank, &protocol.Outputs{Ticket: m.Ticket})
		}
		return
	}
	switch m := e.message.(type) {
	case *protocol.Work:
		w.enqueue(func() { w.solve(m) })
	case *protocol.Points:
		w.enqueue(func() { w.help(e.rank, m) })
	case *protocol.Answer:
		w.current.abandon(m.Cancel)
		w.reputation.hear(m.Proven)
	case *protocol.Lend:
		w.loans.update(m)
	case *protocol.Outputs:
		w.loans.deliver(e.rank, m)
	case *protocol.Stop:
		w.cancel()
	}
}

func (w *worker) enqueue(task func()) {
	select {
	case w.queue <- task:
	case <-w.ctx.Done():
	}
}

func (w *worker) compute() {
	defer close(w.rested)
	for w.ctx.Err() == nil {
		select {
		case task := <-w.queue:
			if task(); len(w.queue) == 0 {
				w.solutions.flush(w.link)
				w.link.expect(replyTime)
			}
		case <-w.ctx.Done():
		}
	}
}

func (w *worker) beat() {
	w.solutions.flush(w.link)
	if c := w.current.takeCheckpoint(w.job.CheckpointEvery - w.job.HeartbeatEvery); c != nil {
		w.tell(c)
	}
	heartbeat := w.current.heartbeat()
	heartbeat.Proven = w.reputation.proven()
	w.tell(heartbeat)
}

// rest ends the computing. A call that cannot be cancelled is left behind.
func (w *worker) rest() {
	w.cancel()
	select {
	case <-w.rested:
	case <-time.After(windDown):
	}
}

// stop sends the last of what the worker has.
func (w *worker) stop() {
	w.rest()
	w.solutions.flush(w.link)
	if c := w.current.takeCheckpoint(0); c != nil {
		w.tell(c)
	}
	w.tell(&protocol.Stopped{})
}

// fail ends the job, unless the error only comes of its being stopped.
func (w *worker) fail(err error) {
	if w.ctx.Err() == nil {
		w.solutions.flush(w.link)
		w.tell(&protocol.Failure{Text: err.Error(), BadInput: errors.Is(err, ErrInput)})
		w.cancel()
	}
}
