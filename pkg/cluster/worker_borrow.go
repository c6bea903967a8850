package cluster

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
)

// tickets numbers what this process sends and waits for, so that no late answer is taken for another's.
var tickets atomic.Int64

// borrowing is a worker's side of the ranks that are lent to its runs.
type borrowing struct {
	mutex   sync.Mutex
	helpers map[int]*evaluate.Helpers // by task
	away    map[int]awayPiece         // by ticket
	lost    map[int]bool              // ranks
	meters  map[int]*evaluate.Meter   // by rank, its own among them
	// lastPiece is how long the latest took, as a time.Duration.
	lastPiece atomic.Int64
}

type awayPiece struct {
	rank   int
	answer chan *protocol.Outputs
}

func newBorrowing() borrowing {
	return borrowing{helpers: map[int]*evaluate.Helpers{}, away: map[int]awayPiece{}, lost: map[int]bool{},
		meters: map[int]*evaluate.Meter{}}
}

// helpers returns those of a task, which may be lent some before it begins.
func (w *worker) helpers(task int) *evaluate.Helpers {
	b := &w.borrowing
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.helpers[task] == nil {
		b.helpers[task] = &evaluate.Helpers{Call: func(ctx context.Context, rank, thread int, p *evaluate.Piece) error {
			return w.callOn(ctx, rank, &protocol.Points{Task: task, Thread: thread}, p)
		}}
	}
	return b.helpers[task]
}

func (w *worker) lend(m *protocol.Lend) {
	if m.Threads > 0 {
		w.borrowing.mutex.Lock()
		delete(w.borrowing.lost, m.Rank)
		w.borrowing.mutex.Unlock()
	}
	w.helpers(m.Task).Lend(m.Rank, m.Threads)
}

func (b *borrowing) forget(task int) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	delete(b.helpers, task)
}

// callOn sends a piece to a lent rank, and waits for its outputs.
func (w *worker) callOn(ctx context.Context, rank int, m *protocol.Points, p *evaluate.Piece) error {
	b := &w.borrowing
	for _, i := range p.Rows { // copies, since a helper in this process may read them after the run has ended
		m.Points, m.Evaluations = append(m.Points, slices.Clone(p.Points[i])), append(m.Evaluations, p.Evaluations[i])
	}
	m.Ticket = int(tickets.Add(1))
	answer, meter, sent := b.await(m.Ticket, rank), b.meter(rank), w.clock()
	defer b.deliver(&protocol.Outputs{Ticket: m.Ticket})
	meter.Begin(sent)
	w.link.send(rank, m)
	if last := time.Duration(b.lastPiece.Load()); last < longestAlert {
		w.link.expect(replyTime + 2*last)
	}
	select {
	case <-ctx.Done():
		meter.End(sent, w.clock()-sent, 0)
		return context.Cause(ctx)
	case out := <-answer:
		meter.End(sent, out.Ended-out.Started, len(out.Outputs))
		b.lastPiece.Store(int64((out.Ended - out.Started) * float64(time.Second)))
		return takeOutputs(p, out)
	}
}

func takeOutputs(p *evaluate.Piece, out *protocol.Outputs) error {
	if !slices.EqualFunc(p.Rows, out.Outputs, func(i int, row []float64) bool { return len(row) == len(p.Outputs[i]) }) {
		return evaluate.ErrDeclined
	}
	for k, i := range p.Rows {
		copy(p.Outputs[i], out.Outputs[k])
	}
	p.Made, p.Failures, p.Retries, p.Started, p.Ended = len(p.Rows), out.Failures, out.Retries, out.Started, out.Ended
	return nil
}

// await returns the channel of a piece's answer. One with no outputs declines the piece.
func (b *borrowing) await(ticket, rank int) <-chan *protocol.Outputs {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	answer := make(chan *protocol.Outputs, 1)
	if b.lost[rank] {
		answer <- &protocol.Outputs{}
	} else {
		b.away[ticket] = awayPiece{rank, answer}
	}
	return answer
}

func (b *borrowing) deliver(m *protocol.Outputs) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if piece, found := b.away[m.Ticket]; found {
		piece.answer <- m
		delete(b.away, m.Ticket)
	}
}

// lose gives up on the pieces that a rank has.
func (b *borrowing) lose(rank int) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.lost[rank] = true
	for ticket, piece := range b.away {
		if piece.rank == rank {
			piece.answer <- &protocol.Outputs{}
			delete(b.away, ticket)
		}
	}
}

func (b *borrowing) meter(rank int) *evaluate.Meter {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.meters[rank] == nil {
		b.meters[rank] = &evaluate.Meter{}
	}
	return b.meters[rank]
}

// usage returns the calls that each rank has made for this worker's runs, or nil if there were only formulas.
func (b *borrowing) usage(now float64) *protocol.Usage {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if len(b.meters) == 0 {
		return nil
	}
	usage := &protocol.Usage{}
	for rank, meter := range b.meters {
		calls, busy := meter.Read(now)
		usage.Ranks = append(usage.Ranks, protocol.RankUsage{Rank: rank, Calls: calls, Busy: busy})
	}
	return usage
}
