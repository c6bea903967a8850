package evaluate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime/debug"
	"sync/atomic"
)

// A Piece is some points that one thread calls in turn, each once.
type Piece struct {
	// Rows picks the points from the next three, which other pieces may share.
	Rows            []int
	Points, Outputs [][]float64
	Evaluations     []int64

	// The rest is filled in by whoever calls them.
	Made           int        // the first so many of Rows have been called
	Failures       []*Failure // by place in Rows, as far as any has one
	Retries        int        // attempts that the objective repeated by itself
	Started, Ended float64    // on the job's clock
}

// failure returns why point k of the piece failed, or nil if it has a value.
func (p *Piece) failure(k int) *Failure {
	if k < len(p.Failures) {
		return p.Failures[k]
	}
	return nil
}

func hasNaN(values []float64) bool {
	for _, value := range values {
		if math.IsNaN(value) {
			return true
		}
	}
	return false
}

// A Caller is one thread's way to call an objective, on the rank of a run or on one that is lent to it.
type Caller struct {
	Objective *Objective
	Host      *Host
	Thread    int
	// Interrupt, if set, ends a piece after the call during which it becomes true.
	Interrupt *atomic.Bool

	attempt Attempt
	point   []float64
	batch   Batch
	rows    [2][][]float64 // of the batch
}

// Call makes the calls of a piece. A panic in the objective comes back as an error.
func (c *Caller) Call(ctx context.Context, p *Piece) (err error) {
	p.Made, p.Failures, p.Retries, p.Started = 0, p.Failures[:0], 0, c.Host.clock()
	c.Host.Meter.Begin(p.Started)
	defer func() {
		if recovered := recover(); recovered != nil {
			err = fmt.Errorf("the objective panicked: %v\n%s", recovered, debug.Stack())
		}
		p.Ended = c.Host.clock()
		c.Host.Meter.End(p.Started, p.Ended-p.Started, p.Made)
	}()
	if c.Objective.Point != nil {
		return c.callPoints(ctx, p)
	}
	return c.callBatch(ctx, p)
}

func (c *Caller) callPoints(ctx context.Context, p *Piece) error {
	a, o := &c.attempt, c.Objective
	a.Slot = c.Host.FirstSlot + c.Thread
	for k, i := range p.Rows {
		a.X, a.Outputs, a.Evaluation = p.Points[i], Called(o, p.Outputs[i]), p.Evaluations[i]
		if o.Judge != nil { // which needs the point as it was
			c.point = append(c.point[:0], a.X...)
			a.X = c.point
		}
		failure, err := o.Point(ctx, a)
		if err == nil {
			c.judge(p, k, failure)
		}
		if a.Release != nil {
			err = c.keepFolder(ctx, p, k, err)
		}
		if err != nil {
			return err
		}
		if p.Made++; c.Interrupt != nil && c.Interrupt.Load() {
			break
		}
	}
	return nil
}

// judge completes the row of point k, and notes whether its call has failed.
func (c *Caller) judge(p *Piece, k int, failure *Failure) {
	o, row := c.Objective, p.Outputs[p.Rows[k]]
	if failure != nil && !failure.IsNaN {
		fill(row, math.NaN())
	} else if o.Judge != nil {
		o.Judge(p.Points[p.Rows[k]], row)
	}
	// A NaN that a formula makes of good outputs fails the evaluation, but another call would not mend it.
	if !hasNaN(o.Scored(row)) || !hasNaN(Called(o, row)) {
		return
	}
	for row[0] = math.NaN(); len(p.Failures) < k; {
		p.Failures = append(p.Failures, nil)
	}
	p.Failures = append(p.Failures, cmp.Or(failure, gaveNaN))
}

// keepFolder offers the folder of point k to the host, unless its call has ended in an error, and releases it.
func (c *Caller) keepFolder(ctx context.Context, p *Piece, k int, err error) error {
	a, i := &c.attempt, p.Rows[k]
	defer func() {
		a.Release()
		a.Folder, a.Release = "", nil
	}()
	if err != nil || c.Host.Keep == nil {
		return err
	}
	return c.Host.Keep(ctx, a.Folder, &Call{Evaluation: a.Evaluation, X: p.Points[i], Outputs: p.Outputs[i]})
}

func (c *Caller) callBatch(ctx context.Context, p *Piece) error {
	points, outputs := c.rows[0][:0], c.rows[1][:0]
	for _, i := range p.Rows {
		points, outputs = append(points, p.Points[i]), append(outputs, p.Outputs[i])
	}
	c.rows, c.batch = [2][][]float64{points, outputs}, Batch{Points: points, Outputs: outputs}
	if err := c.Objective.Batch(ctx, &c.batch); err != nil {
		return err
	}
	for k, i := range p.Rows {
		if &outputs[k][0] != &p.Outputs[i][0] { // the objective has put in a row of its own
			copy(p.Outputs[i], outputs[k])
		}
		c.judge(p, k, nil)
	}
	p.Made, p.Retries = len(p.Rows), c.batch.Retries
	return nil
}

func fill(values []float64, v float64) {
	for k := range values {
		values[k] = v
	}
}
