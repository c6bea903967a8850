package cluster

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/machine"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
)

const (
	// windDown is how long a stopped worker waits for its run to end a batch.
	windDown = 200 * time.Millisecond
	// replyTime is how long a rank stays alert for an answer.
	replyTime = 20 * time.Millisecond
	// Staying alert costs CPU, and pays only while a poll's delay matters beside a call.
	longestAlert = 500 * time.Millisecond
)

// A worker makes runs on one goroutine while another keeps in touch, so it is not silent in a long evaluation.
type worker struct {
	link      link
	rank      int
	catalogue *catalogue
	job       *protocol.Job
	epoch     time.Time  // of the job's clock, on this machine's
	early     []envelope // from other workers, who heard of the job first

	ctx    context.Context // of all computing
	cancel context.CancelFunc
	queue  chan queuedWork
	rested chan struct{} // closed when computing has ended for good
	// runs counts those that are queued or running, and outages those that an outage has ended.
	runs, outages atomic.Int64
	// threads is held by a run, or shared among calls for other workers' runs.
	threads sync.RWMutex
	busy    []sync.Mutex // by thread, in those calls

	status    runStatus
	solutions outbox
	receipts  receipts
	borrowing borrowing
}

type queuedWork struct {
	*protocol.Work
	outages int64 // before it came
}

// errDismissed ends a worker's part when rank 0 has no further job.
var errDismissed = errors.New("dismissed")

func newWorker(l link, rank int, problems *catalogue) *worker {
	return &worker{link: l, rank: rank, catalogue: problems, queue: make(chan queuedWork, 4*deepestQueue),
		rested: make(chan struct{}), status: runStatus{task: protocol.NoTask}, borrowing: newBorrowing()}
}

// work serves the dispatcher until it says that the job is over. Jobs are numbered from 1 under MPI. Job 0
// is within one process, whose dispatcher cannot be gone.
func (w *worker) work(ctx context.Context, job int, node mpiwire.Node) error {
	w.ctx, w.cancel = context.WithCancel(ctx)
	context.AfterFunc(w.ctx, w.receipts.close)
	defer w.rest()
	go func() {
		defer close(w.rested)
		w.workOnRuns()
	}()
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
				w.begin(m)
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

func (w *worker) begin(job *protocol.Job) {
	w.job, w.epoch = job, time.Now().Add(-time.Duration(job.Clock*float64(time.Second)))
	w.busy = make([]sync.Mutex, job.Threads)
	for _, e := range w.early {
		w.receive(e)
	}
	w.early = nil
}

func (w *worker) clock() float64          { return time.Since(w.epoch).Seconds() }
func (w *worker) tell(m protocol.Message) { w.link.send(dispatcherRank, m) }
func (w *worker) warn(text string)        { w.tell(&protocol.Notice{Text: text}) }

func (w *worker) receive(e envelope) {
	if w.job == nil {
		if _, early := e.message.(*protocol.Points); early {
			w.early = append(w.early, e)
		}
		return
	}
	switch m := e.message.(type) {
	case *protocol.Work:
		w.runs.Add(1)
		select {
		case w.queue <- queuedWork{m, w.outages.Load()}:
		case <-w.ctx.Done():
		}
	case *protocol.Answer:
		w.status.abandon(m.Cancel)
	case *protocol.Written:
		w.receipts.confirm(m)
	case *protocol.Worked:
		w.catalogue.entry(m.Problem).evidence.Worked(m.X)
	case *protocol.Lend:
		w.lend(m)
	case *protocol.Lost:
		w.borrowing.lose(m.Rank)
	case *protocol.Points:
		w.help(e.rank, m)
	case *protocol.Outputs:
		w.borrowing.deliver(m)
	case *protocol.Stop:
		w.cancel()
	}
}

// receiveWork waits for a work signal. Those that came before an outage have gone back to the dispatcher.
func (w *worker) receiveWork() (work *protocol.Work, endOfWork bool) {
	for w.ctx.Err() == nil {
		select {
		case queued := <-w.queue:
			if queued.outages == w.outages.Load() {
				return queued.Work, false
			}
			w.runs.Add(-1)
		case <-w.ctx.Done():
		}
	}
	return nil, true
}

func (w *worker) beat() { w.report(w.job.CheckpointEvery-w.job.HeartbeatEvery, w.status.heartbeat()) }

// report sends the solutions that wait, a checkpoint if the last has some age, the news, and then a message.
func (w *worker) report(age time.Duration, last protocol.Message) {
	w.solutions.flush(w.link)
	if c := w.status.takeCheckpoint(age); c != nil {
		w.tell(c)
	}
	w.link.send(dispatcherRank, append(w.news(), last)...)
}

// news returns what the worker has learnt of its objectives, and of the time in their calls.
func (w *worker) news() (messages []protocol.Message) {
	if worked := w.status.takeWorked(); worked != nil {
		messages = append(messages, worked)
	}
	if usage := w.borrowing.usage(w.clock()); usage != nil {
		messages = append(messages, usage)
	}
	return messages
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
	w.report(0, &protocol.Stopped{})
}

// fail ends the job, unless the error only comes of its being stopped.
func (w *worker) fail(err error) {
	if w.ctx.Err() == nil {
		w.solutions.flush(w.link)
		w.tell(&protocol.Failure{Text: err.Error(), BadInput: errors.Is(err, ErrInput)})
		w.cancel()
	}
}
