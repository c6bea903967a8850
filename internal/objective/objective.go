package objective

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
)

// An evaluator makes one attempt at a time.
type evaluator interface {
	// attempt fills the outputs and returns nil, or returns a *failure, or another error that ends the job.
	attempt(ctx context.Context, a *evaluate.Attempt) error
	// declined describes the NaN that the last attempt gave.
	declined() *failure
	close()
}

// A source is a library or a program.
type source interface {
	newEvaluator(slot int) (evaluator, error)
	close() error
}

// An Objective is an open library or program. It is safe for concurrent use: each slot
// has a child process, or a stack, of its own, which its later calls reuse.
type Objective struct {
	spec    Spec
	problem *Problem
	hints   *hints
	source  source
	pool    pool
	// libraryNaN stands for all of a library's, which may come a million times a second.
	libraryNaN atomic.Pointer[evaluate.Failure]
	closing    sync.Once
}

// Open checks the spec and loads its library, if it has one. Programs start when they are first
// needed. Advice for the user goes to hint, which may be nil: each kind once, and one at a time.
func Open(spec Spec, problem Problem, hint func(string)) (*Objective, error) {
	if err := errors.Join(spec.Validate(), spec.checkShared()); err != nil {
		return nil, err
	}
	o := &Objective{spec: spec, problem: &problem, hints: &hints{show: hint}}
	if spec.Library == "" {
		o.source = newProgram(spec, o.problem, o.hints)
		return o, nil
	}
	var err error
	if o.source, err = openLibrary(spec, o.hints); err != nil {
		return nil, err
	}
	return o, nil
}

// Declare says what a run may do with the objective.
func (o *Objective) Declare() evaluate.Objective {
	return evaluate.Objective{Point: o.attempt, Retries: o.spec.Retries, External: true, Precious: o.spec.Library == "",
		Files: o.spec.files(), Keep: o.spec.keeping()}
}

// attempt returns an error only if ctx is cancelled, the objective is closed, or none of its answers can be trusted.
func (o *Objective) attempt(ctx context.Context, a *evaluate.Attempt) (*evaluate.Failure, error) {
	if len(a.Outputs) != o.spec.outputs() {
		return nil, fmt.Errorf("%v has %d outputs, but the problem needs %d", o.spec, o.spec.outputs(), len(a.Outputs))
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	s, err := o.pool.take(a.Slot, o.source)
	if err != nil {
		return nil, err
	}
	defer o.pool.put(s)
	if err = s.attempt(ctx, a); err == nil && !slices.ContainsFunc(a.Outputs, math.IsNaN) {
		return nil, nil
	}
	// Whatever interrupted the job may be what failed the attempt.
	if err := o.interruption(ctx); err != nil {
		return nil, err
	}
	if err == nil {
		return o.describeNaN(s, a.X), nil
	}
	f, ok := errors.AsType[*failure](err)
	if !ok {
		return nil, err
	}
	point := o.problem.appendPoint(nil, a.X)
	if o.spec.Library == "" && !f.timedOut {
		f.cure = cmp.Or(o.spec.missingFile(f.printed+"\n"+f.stderr), f.cure)
	}
	o.hints.give(hintFailure, f.summary(point))
	return f.describe(o.spec, point), nil
}

func (o *Objective) describeNaN(e evaluator, x []float64) *evaluate.Failure {
	if f := o.libraryNaN.Load(); f != nil {
		return f
	}
	f := e.declined().describe(o.spec, o.problem.appendPoint(nil, x))
	if f.IsNaN = true; o.spec.Library != "" {
		o.libraryNaN.Store(f)
	}
	return f
}

func (o *Objective) interruption(ctx context.Context) error {
	if err := ctx.Err(); err != nil || !o.pool.closed.Load() {
		return err
	}
	return errClosed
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
