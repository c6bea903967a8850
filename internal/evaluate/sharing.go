package evaluate

import (
	"errors"
	"sync"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/team"
)

// Times in seconds.
const (
	// A thread takes this much work at a time: little, so that uneven calls even out, yet far more than
	// taking it costs. A lent rank's thread takes more, since a message costs more.
	shortestPiece, longestPiece         = 4e-6, 400e-6
	shortestLentPiece, longestLentPiece = 1e-3, 0.5

	costlyCall = 10e-6 // is sure to pay for every thread
	// A call that is shorter than this computes rather than waits, and so needs a core of its own. Nor is
	// it worth sending to another rank, and neither is a batch that takes less than sharedBatch here.
	waitingCall = 50e-6
	sharedBatch = 4e-3

	// A piece of quick calls that takes this long has met a slow one.
	overdue = 25 * time.Millisecond
)

// sharing is the state of the one loop that shares out calls: each thread takes a piece whenever it is free.
type sharing struct {
	own     *rank
	ranks   []*rank // own first
	open    bool    // threads may take pieces
	active  int     // threads that are in the loop
	holding int     // and those of them that have a piece
	ended   sync.Cond
	width   int // the own threads in use
	lends   bool

	inFlight   int     // calls
	handed     int64   // calls so far, which orders them
	batchOrder int64   // of the batch's first call
	callTime   float64 // a recent average on one thread; 0 while unknown
	busy       float64 // in this batch
	made       int

	member func(int)
	timer  *time.Timer
}

// A rank is the run's own, or one that is lent to it.
type rank struct {
	number   int
	threads  []*thread
	usable   int // the first so many of them; 0 once it has been taken back
	inFlight int
	health
}

// A thread calls one piece at a time. That of a lent rank is a goroutine here, which waits for the answer.
type thread struct {
	rank *rank
	Caller
	Piece
	active      bool
	checking    bool  // the piece is a check for an outage
	order       int64 // of its first call
	holds, seen bool  // a piece; and the timer has seen it with this one
	firsts      []*firstPoint
	_           [64]byte
}

func (q *Queue) beginSharing() {
	q.own, q.ended.L = &rank{number: q.Host.Rank}, &q.mutex
	q.ranks = []*rank{q.own}
	if q.Objective.WholeBatches {
		q.Threads = 1
	}
	q.setThreads(q.own, q.Threads)
	q.member = func(i int) { q.work(q.own.threads[i]) }
	if q.Host.Helpers != nil {
		q.Host.Helpers.watch(q.updateHelpers)
		q.updateHelpers()
	}
}

func (q *Queue) endSharing() {
	if q.Host.Helpers != nil {
		q.Host.Helpers.watch(nil)
	}
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.timer != nil {
		q.timer.Stop()
	}
}

func (q *Queue) setThreads(r *rank, n int) {
	for r.usable = n; len(r.threads) < n; {
		r.threads = append(r.threads, &thread{rank: r,
			Caller: Caller{Objective: &q.Objective, Host: &q.Host, Thread: len(r.threads), Interrupt: &q.interrupt}})
	}
}

func (q *Queue) updateHelpers() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	changes := q.Host.Helpers.takeChanges()
	for _, r := range q.ranks[1:] {
		if threads, changed := changes[r.number]; changed {
			q.setThreads(r, threads)
			delete(changes, r.number)
		}
	}
	for number, threads := range changes {
		q.ranks = append(q.ranks, &rank{number: number})
		q.setThreads(q.ranks[len(q.ranks)-1], threads)
	}
	q.startThreads()
}

// Costly reports whether calls take so long that every thread is sure to pay, or might.
func (q *Queue) Costly() bool { return q.callTime == 0 || q.callTime >= costlyCall }

// share has the waiting points called, and returns once no thread finds any more to do.
func (q *Queue) share(threads int) {
	left := len(q.waiting) - q.next
	if q.width = min(threads, q.Threads); q.Costly() {
		q.width = q.Threads
	}
	if q.callTime > 0 && q.callTime < waitingCall {
		q.width = min(q.width, team.Cores())
	}
	q.lends = q.callTime == 0 || q.callTime >= waitingCall && q.callTime*float64((left+q.width-1)/q.width) >= sharedBatch ||
		q.anyUnderCheck()
	if q.timer == nil && q.callTime > 0 && !q.Objective.WholeBatches {
		q.timer = time.AfterFunc(overdue, q.lookForSlowCall)
	}

	members := max(min(q.width, left), 1)
	for _, t := range q.own.threads[:members] {
		t.active = true
	}
	q.open, q.active = true, members
	q.startThreads()
	q.mutex.Unlock()
	q.Team.Do(members, q.member)
	for q.mutex.Lock(); q.active > 0; {
		q.ended.Wait()
	}
	q.open = false
}

// startThreads sets idle threads to work, as far as there is any for them.
func (q *Queue) startThreads() {
	if !q.open {
		return
	}
	left := len(q.waiting) - q.next - (q.active - q.holding)
	for _, r := range q.ranks {
		usable := r.usable
		if r == q.own {
			usable = q.width
		} else if !q.lends {
			return
		}
		check := q.wantsCheck(r)
		for _, t := range r.threads[:usable] {
			if !check && (left <= 0 || r.isOut()) {
				break
			}
			if !t.active {
				t.active, q.active = true, q.active+1
				go q.work(t)
				if !check {
					left--
				}
				check = false
			}
		}
	}
}

// work is the loop of one thread. It makes no call while its last one is still to be written down, so a
// kill costs each thread one call at most.
func (q *Queue) work(t *thread) {
	q.mutex.Lock()
	for q.take(t) {
		q.mutex.Unlock()
		var err error
		if t.rank == q.own {
			err = t.Call(q.ctx, &t.Piece)
		} else {
			err = q.Host.Helpers.Call(q.ctx, t.rank.number, t.Thread, &t.Piece)
		}
		q.mutex.Lock()
		if errors.Is(err, ErrDeclined) && t.rank != q.own {
			t.rank.usable = 0
		} else if err != nil {
			q.cancel(err)
		}
		if written := q.finish(t); written != nil {
			q.mutex.Unlock()
			select {
			case <-written:
			case <-q.ctx.Done():
			}
			q.mutex.Lock()
		}
	}
	if t.active, q.active = false, q.active-1; q.active == 0 {
		q.ended.Signal()
	}
	q.mutex.Unlock()
}

// take gives a thread its next piece, if there is one.
func (q *Queue) take(t *thread) bool {
	r, left := t.rank, len(q.waiting)-q.next
	if t.checking = q.wantsCheck(r); q.ctx.Err() != nil || t.Thread >= r.usable || q.withdrewTold {
		return false
	}
	switch {
	case t.checking:
		q.beginCheck(t)
	case left == 0 || r.isOut() || q.outageLasts():
		return false
	default:
		size := min(q.pieceSize(r, left), left)
		t.Rows, t.Points, t.Outputs, t.Evaluations = append(t.Rows[:0], q.waiting[q.next:][:size]...), q.Points, q.Outputs, q.evaluations
		q.next += size
		q.noteFirstPoints(t)
	}
	t.Made, t.order, t.holds, t.seen, q.holding = 0, q.handed, true, false, q.holding+1
	q.handed, q.inFlight, r.inFlight = q.handed+int64(len(t.Rows)), q.inFlight+len(t.Rows), r.inFlight+len(t.Rows)
	return true
}

// pieceSize shrinks as the points run out, so that threads seldom take turns at the lock and yet end together.
func (q *Queue) pieceSize(r *rank, left int) int {
	switch {
	case q.Objective.WholeBatches:
		return left
	case q.callTime == 0, q.Host.Record != nil && (q.slow || q.Host.RecordAll && q.Costly()):
		return 1
	case r == q.own:
		return min(max(left/(4*q.active), 1+int(shortestPiece/q.callTime)), 1+int(longestPiece/q.callTime))
	}
	return max(min(left/(2*q.active), int(longestLentPiece/q.callTime)), int(shortestLentPiece/q.callTime), 1)
}

// lookForSlowCall notices when quick calls give way to slow ones in the middle of a batch. The rest of the
// batch then goes to all threads and lent ranks at once, a point at a time.
func (q *Queue) lookForSlowCall() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.ctx.Err() != nil {
		return
	}
	if q.callTime == 0 || q.callTime >= slowCall {
		q.timer = nil
		return
	}
	q.timer.Reset(overdue)
	for _, t := range q.own.threads {
		if t.holds && t.seen && !q.interrupt.Swap(true) {
			q.callTime, q.width, q.lends = 0, q.Threads, true
			q.sift()
			q.startThreads()
		}
		t.seen = true
	}
}

// endBatch learns how long calls take. It is slow to believe that they have become quick.
func (q *Queue) endBatch() {
	if q.made > 0 {
		q.callTime = max(q.busy/float64(q.made), q.callTime/2, 1e-9)
	}
	q.busy, q.made, q.held = 0, 0, nil
	q.interrupt.Store(false)
}
