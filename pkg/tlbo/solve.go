// Package tlbo minimises functions by teaching-learning-based optimisation: the sequential, SPG and
// SPP algorithms of García-Monzó et al. (Electronics 2019, 8(1), 19), and an adaptive one for problems
// whose optimum may lie anywhere. Solve calls the objective itself, and a Study leaves that to you.
//
// A run is a pure function of its problem, its settings and its number. It gives the same bits on any
// CPU and any number of threads, whether or not it was stopped and resumed.
package tlbo

import (
	"context"
	"errors"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
)

// Minimize searches for the point at which f is least.
func Minimize(ctx context.Context, f func(x []float64) float64, variables []Variable, o Options) (Result, error) {
	return Solve(ctx, &Problem{Variables: variables, Objective: Func(f)}, o)
}

// Solve makes one run. If the context or the objective ends it early, the error says why, and the
// result still holds the best point so far.
func Solve(ctx context.Context, p *Problem, o Options) (Result, error) {
	r, err := newRun(ctx, p, o, nil)
	if err != nil {
		return Result{}, err
	}
	defer r.close()
	for err = r.drive(); errors.Is(err, evaluate.ErrWithdrawn); err = r.drive() {
		r.rewind()
	}
	if err != nil {
		r.save()
		return r.interrupted(), err
	}
	r.saveEnd()
	return r.result(), r.allFailed()
}

// drive takes the run through its stages in bursts. The clock, the context and the callbacks are tended
// between bursts only, since an iteration can take less than a microsecond.
func (r *run) drive() error {
	var observed time.Time
	for r.stage != over {
		r.checkTime()
		if r.stage == searching && r.tally.Stop != "" {
			if err := r.confirm(); err != nil {
				return err
			}
			r.nextStage()
			continue
		}
		if err := context.Cause(r.ctx); err != nil {
			return err
		}
		if r.between && observed.IsZero() {
			if observed = time.Now(); r.Observe != nil && r.ObserveEvery > 0 {
				r.Observe(r.progress())
			}
		}
		r.saveIfDue()

		before := r.tally.Iterations
		if err := r.burst(); err != nil {
			return err
		}
		if r.Observe != nil && r.tally.Iterations > before && time.Since(observed) >= r.ObserveEvery {
			r.Observe(r.progress())
			observed = time.Now()
		}
	}
	return r.confirm()
}

// confirm makes sure that the failures with which a stage has ended are not those of an outage.
func (r *run) confirm() error {
	if r.queue == nil {
		return nil
	}
	return r.queue.Confirm()
}

// burst makes the iterations that the tuner plans. A first population or a later stage goes a batch at a time.
func (r *run) burst() error {
	if !r.between || r.stage != searching {
		return r.step(1)
	}
	most := r.Threads
	if b := r.burster(); b != nil {
		if most = min(most, b.UsefulThreads()); r.host.RecordAll {
			most = 1 // the journal numbers the evaluations in order
		}
	}
	threads, count := r.tuner.Plan(most, r.costly())
	if r.Observe != nil && r.ObserveEvery == 0 || r.tally.Best.Score == search.Failed {
		count = 1
	}
	before, began := r.tally.Iterations, time.Now()
	err := r.iterate(count, threads)
	r.tuner.Record(r.tally.Iterations-before, time.Since(began))
	return err
}

// burster returns the search, if it can take the hot path.
func (r *run) burster() search.Burster {
	if b, ok := r.searcher.(search.Burster); ok && r.space.NewScorer != nil {
		return b
	}
	return nil
}

func (r *run) costly() bool { return r.queue != nil && r.queue.Costly() }

func (r *run) iterate(count int64, threads int) error {
	if b := r.burster(); b != nil {
		b.Burst(count, threads)
		r.endIteration()
		return nil
	}
	for count > 0 && r.tally.Stop == "" {
		if err := r.step(threads); err != nil {
			return err
		}
		if r.between {
			if count--; r.costly() {
				break
			}
		}
	}
	return nil
}

// step is one round of ask, evaluate and tell.
func (r *run) step(threads int) error {
	if !r.ask() {
		r.nextStage()
		return nil
	}
	err := r.evaluate(threads)
	if err == nil {
		r.tell()
	}
	return err
}
