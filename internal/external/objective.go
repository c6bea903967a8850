package external

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// An evaluator makes one attempt at a time.
type evaluator interface {
	// attempt fills out and returns nil, or returns a *failure, or another error that ends the job.
	attempt(ctx context.Context, x, out []float64) error
	// declined describes the NaN that the last attempt gave.
	declined() *failure
	close()
}

// A source is a library or a program.
type source interface {
	newEvaluator() (evaluator, error)
	close() error
}

// An Objective is an open library or program. It is safe for concurrent use: each call at one time
// has a child process, or a stack, of its own, which later calls reuse.
type Objective struct {
	spec         Spec
	hints        *hints
	source       source
	pool         pool
	probation    probation
	firstFailure atomic.Pointer[error]
	closing      sync.Once
}

// Open checks the spec and loads its library, if it has one. Programs start when they are first
// needed. Advice for the user goes to hint, which may be nil: each kind once, and one at a time.
func Open(spec Spec, hint func(string)) (*Objective, error) {
	if err := spec.Validate(); err != nil {
		return nil, err
	}
	o := &Objective{spec: spec, hints: &hints{show: hint}}
	if spec.Library == "" {
		o.source = newProgram(spec, o.hints)
		return o, nil
	}
	var err error
	if o.source, err = openLibrary(spec, o.hints); err != nil {
		return nil, err
	}
	return o, nil
}

// Evaluate gives NaN outputs to a point whose attempts all fail. It returns an error only if ctx is
// cancelled, the objective is closed, or it has failed from the start.
func (o *Objective) Evaluate(ctx context.Context, batch *tlbo.Batch) error {
	e, err := o.pool.take(o.source)
	if err != nil {
		return err
	}
	defer o.pool.put(e)
	for i, x := range batch.Points {
		out := batch.Outputs[i]
		if len(out) != o.spec.outputs() {
			return fmt.Errorf("%v has %d outputs, but the problem needs %d", o.spec, o.spec.outputs(), len(out))
		}
		if err := o.evaluatePoint(ctx, e, x, out, &batch.Retries); err != nil {
			return err
		}
	}
	return nil
}

func (o *Objective) evaluatePoint(ctx context.Context, e evaluator, x, out []float64, retries *int) error {
	if o.probation.passed.Load() {
		_, err := o.retry(ctx, e, x, out, retries)
		return err
	}
	t := o.probation.begin(x, time.Now())
	f, err := o.retry(ctx, e, x, out, retries)
	switch {
	case err != nil:
		o.probation.withdraw(t)
		return err
	case f == nil:
		o.probation.passed.Store(true)
		return nil
	}
	if count, giveUp := o.probation.fail(t, f, time.Now()); giveUp {
		return fmt.Errorf("the objective failed at each of its first %d points: %s", count, f.report(o.spec, x))
	}
	return nil
}

// retry makes as many attempts as the spec allows, and returns the last failure if all fail.
func (o *Objective) retry(ctx context.Context, e evaluator, x, out []float64, retries *int) (*failure, error) {
	for left := o.spec.Retries; ; left-- {
		f, err := o.attempt(ctx, e, x, out)
		if f == nil {
			return nil, err
		}
		o.record(f, x)
		if left == 0 {
			fill(out, math.NaN())
			return f, nil
		}
		*retries++
	}
}

func (o *Objective) attempt(ctx context.Context, e evaluator, x, out []float64) (*failure, error) {
	if err := o.interruption(ctx); err != nil {
		return nil, err
	}
	err := e.attempt(ctx, x, out)
	if err == nil && !slices.ContainsFunc(out, math.IsNaN) {
		return nil, nil
	}
	// Whatever interrupted the job may be what failed the attempt.
	if err := o.interruption(ctx); err != nil {
		return nil, err
	}
	if err == nil {
		return e.declined(), nil
	}
	if f, ok := errors.AsType[*failure](err); ok {
		return f, nil
	}
	return nil, err
}

func (o *Objective) interruption(ctx context.Context) error {
	if err := ctx.Err(); err != nil || !o.pool.closed.Load() {
		return err
	}
	return errClosed
}

func (o *Objective) record(f *failure, x []float64) {
	if o.firstFailure.Load() == nil {
		err := errors.New(f.report(o.spec, x))
		o.firstFailure.CompareAndSwap(nil, &err)
	}
	if !f.answered {
		o.hints.give(hintFailure, f.summary(x))
	}
}

// FirstFailure describes the first attempt that failed, with the command, the point, what the program
// printed and its stderr. It is nil if none has. It explains a NaN, or tlbo.ErrAllFailed.
func (o *Objective) FirstFailure() error {
	if err := o.firstFailure.Load(); err != nil {
		return *err
	}
	return nil
}

// Close ends the children and removes their folders. Calls in flight return an error.
func (o *Objective) Close() error {
	var err error
	o.closing.Do(func() {
		o.pool.close()
		err = o.source.close()
	})
	return err
}

func fill(values []float64, v float64) {
	for k := range values {
		values[k] = v
	}
}
