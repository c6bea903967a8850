package tlbo

import (
	"context"
	"math"
	"sync/atomic"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/fault"
)

const (
	// A thread takes this much work at a time: little, so that uneven calls even out, yet far more than
	// taking it costs.
	shortestPiece = 4 * time.Microsecond
	longestPiece  = 400 * time.Microsecond

	costlyCall = 10 * time.Microsecond
	// A call that is shorter than this computes rather than waits, and so needs a core of its own.
	waitingCall = 50 * time.Microsecond
)

// A caller hands the points of a phase to an Objective, piece by piece, on the run's threads.
type caller struct {
	*run
	points, outputs [][]float64
	batch           Batch
	callTime        time.Duration // a recent average; 0 before the first call

	threads int
	shared  *Batch
	// A piece has from least to most points, and this many threads share the batch.
	least, most, sharing int
	taken                atomic.Int64
	hands                []*hand
	work                 func(member int)
	local                func(*Batch) error
}

// A hand is what one thread has to itself.
type hand struct {
	batch   Batch
	busy    time.Duration
	retries int
	_       [64]byte
}

func newCaller(r *run) *caller {
	c := &caller{run: r}
	c.work, c.local = c.takePieces, c.evaluateHere
	return c
}

func (c *caller) costly() bool { return c.callTime >= costlyCall }

// newBatch returns the points of the spans as the objective sees them.
func (c *caller) newBatch(spans []span) *Batch {
	total := 0
	for _, s := range spans {
		total += s.n
	}
	if total > len(c.points) {
		c.points, c.outputs = newMatrix(total, len(c.axes)), newMatrix(total, 1+len(c.problem.Constraints))
	}
	c.batch = Batch{Points: c.points[:total], Outputs: c.outputs[:total]}
	at := 0
	for _, s := range spans {
		for i := range s.n {
			c.kernels.Point(c.points[at], s.blocks, i)
			c.decode(c.points[at])
			clear(c.outputs[at])
			c.outputs[at][0] = math.NaN() // until it is evaluated
			at++
		}
	}
	return &c.batch
}

func newMatrix(rows, columns int) [][]float64 {
	matrix, values := make([][]float64, rows), make([]float64, rows*columns)
	for i := range matrix {
		matrix[i] = values[i*columns : (i+1)*columns : (i+1)*columns]
	}
	return matrix
}

func (c *caller) evaluate(batch *Batch, threads int) error {
	if c.threads = threads; c.Spread != nil && len(batch.Points) > 0 {
		return c.Spread(c.ctx, batch, c.local)
	}
	return c.evaluateHere(batch)
}

func (c *caller) evaluateHere(batch *Batch) error {
	n := len(batch.Points)
	if n == 0 {
		return nil
	}
	threads := min(c.threads, n)
	if c.callTime > 0 && c.callTime < waitingCall {
		threads = min(threads, cores())
	}
	if c.shared, c.sharing, c.least, c.most = batch, threads, 1, 1; c.callTime > 0 {
		c.least, c.most = 1+int(shortestPiece/c.callTime), 1+int(longestPiece/c.callTime)
	}
	for len(c.hands) < threads {
		c.hands = append(c.hands, &hand{})
	}
	c.taken.Store(0)
	c.team.do(threads, c.work)

	var busy time.Duration
	for _, h := range c.hands[:threads] {
		busy += h.busy
		batch.Retries += h.retries
	}
	latest := max(busy/time.Duration(n), 1)
	c.callTime = max(latest, c.callTime/2) // slow to believe that calls have become cheap
	// A cancelled objective may have given up on points, so none of them count.
	return context.Cause(c.ctx)
}

func (c *caller) takePieces(member int) {
	h, began := c.hands[member], time.Now()
	h.retries = 0
	defer func() {
		h.busy = time.Since(began)
		if problem := recover(); problem != nil {
			c.cancel(fault.Panic(problem))
		}
	}()
	for n, end := len(c.shared.Points), 0; c.ctx.Err() == nil; {
		// Pieces shrink as the points run out, so the threads seldom meet and yet end together.
		size := min(max((n-end)/(4*c.sharing), c.least), c.most)
		if end = int(c.taken.Add(int64(size))); end-size >= n {
			return
		}
		first := end - size
		end = min(end, n)
		h.batch = Batch{Points: c.shared.Points[first:end], Outputs: c.shared.Outputs[first:end]}
		if err := c.problem.Objective.Evaluate(c.ctx, &h.batch); err != nil {
			for _, row := range h.batch.Outputs {
				row[0] = math.NaN()
			}
			c.cancel(err)
		}
		h.retries += h.batch.Retries
	}
}
