// Package tlbo minimises functions by teaching-learning-based optimisation: the sequential, SPG and
// SPP algorithms of García-Monzó et al. (Electronics 2019, 8(1), 19), and an adaptive one for problems
// whose optimum may lie anywhere.
//
// A run is a pure function of its problem, its settings and its number. It gives the same bits on any
// CPU and any number of threads, whether or not it was stopped and resumed.
package tlbo

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/fault"
)

// Minimize searches for the point at which f is least.
func Minimize(ctx context.Context, f func(x []float64) float64, variables []Variable, o Options) (Result, error) {
	return Solve(ctx, &Problem{Variables: variables, Objective: Func(f)}, o)
}

// Solve makes one run. If the context or the objective ends it early, the error says why, and the
// result still holds the best point so far.
func Solve(ctx context.Context, p *Problem, o Options) (Result, error) {
	r, err := newRun(ctx, p, o)
	if err != nil {
		return Result{}, err
	}
	defer r.close()
	return r.solve()
}

// A method is one of the algorithms. It moves the learners; the run counts, stops, observes and saves.
type method interface {
	// start evaluates the first population.
	start() error
	// iterate makes up to count iterations, ending each with ledger.endIteration, and returns early
	// once the ledger has stopped.
	iterate(count int64, threads int) error
	// usefulThreads is the most threads that iterate can keep busy.
	usefulThreads() int
	// transfer saves or restores all that later iterations depend on.
	transfer(c *codec.Codec)
}

func (r *run) newMethod() method {
	if r.Algorithm == Adaptive {
		return newAdaptive(r)
	}
	return newClass(r)
}

func (r *run) solve() (Result, error) {
	m := r.newMethod()
	err := r.search(m)
	if err == nil && r.Polish {
		if r.Checkpoint != nil {
			r.Checkpoint(r.save(m)) // a polish that is cut short starts again from here
		}
		err = r.polish()
	}
	if err != nil {
		r.ledger.stop = StopInterrupted
	} else if r.ledger.best.score == failed {
		err = errors.Join(fmt.Errorf("%w: the objective gave NaN at all %d points that were tried",
			ErrAllFailed, r.ledger.evaluations), fault.First(r.problem.Objective))
	}
	return r.result(), err
}

// search runs the method in bursts of iterations. The clock, the context and the callbacks are tended
// between bursts only, since an iteration can take less than a microsecond.
func (r *run) search(m method) error {
	if err := r.begin(m); err != nil {
		return err
	}
	threads, most := &r.tuner, m.usefulThreads()
	threads.restart()
	if r.Observe != nil && r.ObserveEvery > 0 {
		r.Observe(r.progress())
	}
	observed, saved := time.Now(), time.Time{}
	for now := time.Now(); r.ledger.stop == ""; {
		if r.outOfTime() {
			r.ledger.stop = StopTimeLimit
			break
		}
		cancelled := context.Cause(r.ctx)
		if saved.IsZero() && !r.costly() {
			saved = now // a cheap first population is not worth saving
		}
		if r.Checkpoint != nil && (cancelled != nil || now.Sub(saved) >= r.CheckpointEvery) {
			r.Checkpoint(r.save(m))
			saved = now
		}
		if cancelled != nil {
			return cancelled
		}

		width, count := threads.plan(most, r.costly())
		if r.Observe != nil && r.ObserveEvery == 0 {
			count = 1
		}
		before, began := r.ledger.iterations, time.Now()
		if err := m.iterate(count, width); err != nil {
			return err
		}
		now = time.Now()
		threads.record(r.ledger.iterations-before, now.Sub(began))
		if r.Observe != nil && r.ledger.iterations > before && now.Sub(observed) >= r.ObserveEvery {
			r.Observe(r.progress())
			observed = now
		}
	}
	return nil
}

func (r *run) begin(m method) error {
	if len(r.Resume) > 0 {
		defer r.ledger.decide()
		return r.restore(m, r.Resume)
	}
	if err := context.Cause(r.ctx); err != nil {
		return err
	}
	return m.start()
}
