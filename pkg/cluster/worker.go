package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/machine"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/internal/simd"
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

	current attempt
	loans   loans
}

// work serves the dispatcher until it says that the job is over. If mortal, the dispatcher is another
// process, and work fails when that is gone.
func work(ctx context.Context, l link, rank int, node mpiwire.Node, problems *library, mortal bool) error {
	w := &worker{link: l, rank: rank, library: problems, queue: make(chan func(), 4*deepestQueue),
		rested: make(chan struct{}), current: attempt{task: protocol.NoTask}, loans: newLoans()}
	w.ctx, w.cancel = context.WithCancel(ctx)
	defer w.cancel()
	go w.compute()
	w.tell(&protocol.Hello{Node: node, Memory: machine.Memory(), SIMD: simd.Fastest().String()})
	l.expect(time.Second)

	heartbeats := time.NewTicker(time.Second)
	defer heartbeats.Stop()
	// Rank 0 may be reading a large result folder before it answers.
	patience, silence := int(10*time.Minute/time.Second), 0
	for stopping := w.ctx.Done(); ; {
		select {
		case e := <-l.inbox():
			if e.rank == dispatcherRank {
				silence = 0
			}
			switch m := e.message.(type) {
			case *protocol.End:
				return nil
			case *protocol.Failure:
				w.tell(m) // an unreadable message; rank 0 will find ours unreadable too
				return errors.New(m.Text)
			case *protocol.Job:
				w.job, w.began = m, time.Now().Add(-time.Duration(m.Clock*float64(time.Second)))
				heartbeats.Reset(m.HeartbeatEvery)
				patience = m.Patience
			default:
				w.receive(e)
			}
		case <-heartbeats.C:
			if silence++; mortal && silence > patience {
				return fmt.Errorf("rank %d gives up: the dispatcher no longer answers", rank)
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
		if _, early := e.message.(*protocol.Points); early {
			// Its owner heard from the dispatcher before we did.
			w.link.send(e.rank, &protocol.Outputs{Ticket: e.message.(*protocol.Points).Ticket})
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
				w.link.expect(replyTime)
			}
		case <-w.ctx.Done():
		}
	}
}

func (w *worker) beat() {
	if c := w.current.takeCheckpoint(w.job.CheckpointEvery - w.job.HeartbeatEvery); c != nil {
		w.tell(c)
	}
	w.tell(w.current.heartbeat())
}

// stop sends the last of what the worker has. A call that cannot be cancelled is left behind.
func (w *worker) stop() {
	select {
	case <-w.rested:
	case <-time.After(windDown):
	}
	if c := w.current.takeCheckpoint(0); c != nil {
		w.tell(c)
	}
	w.tell(&protocol.Stopped{})
}

// fail ends the job, unless the error only comes of its being stopped.
func (w *worker) fail(err error) {
	if w.ctx.Err() == nil {
		w.tell(&protocol.Failure{Text: err.Error(), BadInput: errors.Is(err, ErrInput)})
		w.cancel()
	}
}
