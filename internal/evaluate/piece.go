package evaluate

import (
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
	if k < len(p.Failures) && p.Failures[k] != nil {
		return p.Failures[k]
	}
	if hasNaN(p.Outputs[p.Rows[k]]) {
		return gaveNaN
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
	a, point, screened := &c.attempt, c.Objective.Point, c.Objective.Screened()
	a.Slot = c.Host.FirstSlot + c.Thread
	for k, i := range p.Rows {
		a.X, a.Outputs, a.Evaluation = p.Points[i], p.Outputs[i][:len(p.Outputs[i])-screened], p.Evaluations[i]
		failure, err := point(ctx, a)
		if err != nil {
			return err
		}
		if failure != nil {
			for len(p.Failures) < k {
				p.Failures = append(p.Failures, nil)
			}
			p.Failures = append(p.Failures, failure)
			fill(a.Outputs, math.NaN())
		}
		if p.Made++; c.Interrupt != nil && c.Interrupt.Load() {
			break
		}
	}
	return nil
}

func (c *Caller) callBatch(ctx context.Context, p *Piece) error {
	points, outputs, screened := c.rows[0][:0], c.rows[1][:0], c.Objective.Screened()
	for _, i := range p.Rows {
		points, outputs = append(points, p.Points[i]), append(outputs, p.Outputs[i][:len(p.Outputs[i])-screened])
	}
	c.rows, c.batch = [2][][]float64{points, outputs}, Batch{Points: points, Outputs: outputs}
	if err := c.Objective.Batch(ctx, &c.batch); err != nil {
		return err
	}
	for k, i := range p.Rows { // the objective may have put in rows of its own
		if &outputs[k][0] != &p.Outputs[i][0] {
			copy(p.Outputs[i], outputs[k])
		}
	}
	p.Made, p.Retries = len(p.Rows), c.batch.Retries
	return nil
}

func fill(values []float64, v float64) {
	for k := range values {
		values[k] = v
	}
}
