// Package evaluate turns the points that a method asks for into outputs. A formula runs as vector code.
// Every other objective is called through one queue, which screens points, answers from its cache, shares
// the rest among threads and lent ranks, has the calls recorded, and decides what failures mean.
package evaluate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/team"
)

// slowCall is the time from which a call's result is worth keeping, in seconds.
const slowCall = 1e-3

// A State says where a point of the batch stands.
type State uint8

// The states.
const (
	Waiting  State = iota
	Answered       // by a call, now or earlier; it may have failed
	RuledOut       // by the screen, whose outputs are the only ones it has
)

// Config is what a queue needs to know of its run.
type Config struct {
	Objective   Objective
	Host        Host
	Dim         int
	Constraints search.Constraints
	Threads     int
	Team        *team.Team
	Noisy       bool
	// Plain calls every point that it is given, and draws no conclusions from failures.
	Plain bool
}

// A Queue evaluates the batches of one run, one after another.
type Queue struct {
	Config
	ctx    context.Context
	cancel context.CancelCauseFunc

	// These have a row for each point of the batch.
	Points, Outputs [][]float64
	States          []State
	Retries         []int // the failed attempts that were repeated
	evaluations     []int64
	screened        []float64 // of one point
	// source writes a point again, since an objective may change what it is given.
	source func(i int, x []float64)

	mutex    sync.Mutex // guards the rest, and States, while calls are in flight
	waiting  []int      // rows to call, from next on
	next     int
	deferred []int // rows that equal one which is being called
	leaders  map[key]bool

	cache             *Cache
	calls, unrecorded int64
	slow              bool   // this batch's calls are kept, however quick each is
	held              []Call // quick calls of a first batch that may yet prove slow

	sharing
	outages
	interrupt atomic.Bool
}

// NewQueue returns the queue of a run. It must be closed.
func NewQueue(ctx context.Context, c Config) *Queue {
	q := &Queue{Config: c, leaders: map[key]bool{}, cache: cmp.Or(c.Host.Known, &Cache{})}
	q.ctx, q.cancel = context.WithCancelCause(ctx)
	if q.cache.Noisy, q.calls = c.Noisy, q.cache.Calls; c.Noisy {
		q.Host.Reused = nil
	}
	if q.Host.Evidence == nil {
		q.Host.Evidence = &Evidence{}
	}
	q.beginSharing()
	return q
}

// Close ends the queue's timer, and its interest in lent ranks.
func (q *Queue) Close() {
	q.cancel(nil)
	q.endSharing()
}

// Cache returns the results that the queue has kept. Only the driver may use it, between batches.
func (q *Queue) Cache() *Cache { return q.cache }

// Calls returns how often the objective has been called, and how many of those calls the journal lacks.
func (q *Queue) Calls() (all, unrecorded int64) { return q.calls, q.unrecorded }

// Resume takes over the counts of a checkpoint. The journal may know of later calls.
func (q *Queue) Resume(all, unrecorded int64) {
	q.calls, q.unrecorded = max(all, q.calls+unrecorded), unrecorded
}

// Begin takes a batch of n points, of which the first is the run's evaluation of that number.
func (q *Queue) Begin(n int, first int64, source func(i int, x []float64)) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.resize(n)
	q.source, q.waiting, q.next, q.deferred = source, q.waiting[:0], 0, q.deferred[:0]
	q.slow, q.batchOrder = q.callTime >= slowCall, q.handed
	clear(q.States)
	clear(q.Retries)
	for i := range n {
		q.evaluations[i] = first + int64(i)
		if q.reset(i); q.Objective.Screen != nil && !q.Plain {
			q.States[i] = q.screen(i)
		}
		if q.States[i] == Waiting {
			q.waiting = append(q.waiting, i)
		}
	}
	// Looking a point up costs more than calling a quick function.
	if q.keepsAll() || q.callTime == 0 || first <= q.cache.Latest || q.Host.Reused.Len() > 0 {
		q.sift()
	}
}

func (q *Queue) resize(n int) {
	if n > cap(q.States) {
		q.Points, q.Outputs = newMatrix(n, q.Dim), newMatrix(n, q.rowLength())
		q.States, q.Retries, q.evaluations = make([]State, n), make([]int, n), make([]int64, n)
	}
	q.Points, q.Outputs = q.Points[:n], q.Outputs[:n]
	q.States, q.Retries, q.evaluations = q.States[:n], q.Retries[:n], q.evaluations[:n]
}

func newMatrix(rows, columns int) [][]float64 {
	matrix, values := make([][]float64, rows), make([]float64, rows*columns)
	for i := range matrix {
		matrix[i] = values[i*columns : (i+1)*columns : (i+1)*columns]
	}
	return matrix
}

func (q *Queue) rowLength() int { return 1 + len(q.Constraints.Equality) + q.Objective.Named }

// reset makes row i ready for a call.
func (q *Queue) reset(i int) {
	q.source(i, q.Points[i])
	clearRow(q.Outputs[i])
}

// clearRow leaves a row that counts as failed until its cost is set.
func clearRow(row []float64) {
	for k := 1; k < len(row); k++ {
		row[k] = 0
	}
	row[0] = math.NaN()
}

// screen works out the constraints on the variables alone. A point that breaks an inequality among them is
// ruled out; a search has to approach an equality from outside.
func (q *Queue) screen(i int) (state State) {
	o := &q.Objective
	q.screened = slices.Grow(q.screened[:0], len(o.Screened))[:len(o.Screened)]
	o.Screen.Eval(q.Points[i], q.screened)
	for k, value := range q.screened {
		if value > 0 && !q.Constraints.Equality[o.Screened[k]] {
			state = RuledOut
		}
	}
	if hasNaN(q.screened) {
		state = Answered // as failed
	}
	if state != Waiting {
		fill(q.Outputs[i], math.NaN())
		for k, value := range q.screened {
			q.Outputs[i][1+o.Screened[k]] = value
		}
	}
	return state
}

// keepsAll reports whether every result of this batch goes into the cache.
func (q *Queue) keepsAll() bool { return (q.slow || q.Objective.Precious) && !q.Plain }

// sift answers the waiting points that are known, and defers those that equal an earlier one.
func (q *Queue) sift() {
	if q.Plain {
		return
	}
	clear(q.leaders)
	end := q.next
	for _, i := range q.waiting[q.next:] {
		k := q.cache.keyOf(q.Points[i], q.evaluations[i])
		switch {
		case q.answerFromCache(i, k):
		case q.leaders[k]:
			q.deferred = append(q.deferred, i)
		default:
			q.leaders[k], q.waiting[end] = true, i
			end++
		}
	}
	q.waiting = q.waiting[:end]
}

func (q *Queue) answerFromCache(i int, k key) bool {
	e := q.cache.get(k, q.Outputs[i])
	if e == nil {
		e = q.Host.Reused.get(k, q.Outputs[i])
	}
	switch {
	case e == nil:
		return false
	case !e.final: // the job ended between two attempts
		q.Retries[i] = int(e.retries) + 1
		q.reset(i)
		return false
	case e.evaluation == q.evaluations[i]: // the run is going over old ground, and must count as it did then
		q.Retries[i] = int(e.retries)
	}
	q.States[i] = Answered
	return true
}

// ready reports whether any point needs a call. No call may be in flight.
func (q *Queue) ready() bool {
	if q.next == len(q.waiting) && len(q.deferred) > 0 {
		q.waiting, q.next, q.deferred = append(q.waiting[:0], q.deferred...), 0, q.deferred[:0]
		if q.keepsAll() || q.interrupt.Load() {
			q.sift()
		}
	}
	return q.next < len(q.waiting)
}

// Evaluate answers all the points of the batch, on so many of its own threads unless calls are costly.
// After an error, States say which points were answered. ErrWithdrawn does not end the run.
func (q *Queue) Evaluate(threads int) error {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	defer q.endBatch()
	for q.ready() || q.checkIsDue() {
		if err := context.Cause(q.ctx); err != nil {
			return err
		}
		if q.share(threads); q.withdrewTold {
			q.withdrewTold = false
			return ErrWithdrawn
		}
		if q.next < len(q.waiting) && q.ctx.Err() == nil {
			if err := q.waitOutOutage(); err != nil {
				return err
			}
		}
	}
	if err := context.Cause(q.ctx); errors.Is(err, errNeverWorked) {
		return err
	}
	return nil
}

// sleep lets go of the lock for some time, or until the run is cancelled.
func (q *Queue) sleep(d time.Duration) {
	q.mutex.Unlock()
	defer q.mutex.Lock()
	select {
	case <-time.After(d):
	case <-q.ctx.Done():
	}
}
