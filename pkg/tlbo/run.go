package tlbo

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

var failed = simd.Failed()

// A run holds what every method needs.
type run struct {
	Options
	*workshop
	ctx     context.Context
	cancel  context.CancelCauseFunc
	problem *Problem
	// function is the objective as a graph, if it has one. Otherwise caller calls it.
	function *graph.Function
	caller   *caller

	axes     []axis
	discrete []int // the variables that are
	level    simd.Level
	kernels  *simd.Kernels
	random   simd.Stream
	ledger   *ledger

	began   time.Time
	earlier time.Duration // spent before a checkpoint
	shown   Solution      // reused by each Progress
}

func newRun(ctx context.Context, p *Problem, o Options) (*run, error) {
	var err error
	if o.Settings, err = o.Resolve(p); err != nil {
		return nil, err
	}
	if o.Threads < 0 || o.Run < 0 {
		return nil, fmt.Errorf("threads is %d and run is %d; neither can be negative", o.Threads, o.Run)
	}
	o.Run, o.Threads = cmp.Or(o.Run, 1), cmp.Or(o.Threads, 1)
	if o.Algorithm == Sequential {
		o.Threads = 1
	}
	r := &run{Options: o, problem: p, began: time.Now(), random: simd.Stream(o.Seed).Child(0).Child(o.Run)}
	if r.level, err = simd.ParseLevel(o.SIMD); err != nil {
		return nil, err
	}
	r.layOutAxes()
	r.ledger = newLedger(p, o.Settings)
	r.ledger.maxEvaluations -= r.polishReserve()
	if compiled, ok := p.Objective.(graph.Source); ok {
		r.function = compiled.Graph()
		if f := r.function; f.Inputs != len(p.Variables) || len(f.Outputs) != 1+len(p.Constraints) {
			return nil, fmt.Errorf("the objective is for %d variables and %d constraints, but the problem has %d and %d",
				f.Inputs, len(f.Outputs)-1, len(p.Variables), len(p.Constraints))
		}
		// A formula never waits, so threads beyond the cores could only get in each other's way.
		r.Threads = min(r.Threads, cores())
	} else {
		r.caller = newCaller(r)
	}
	r.workshop = enterWorkshop(shape{p, r.Algorithm, r.Population, r.Subpopulations, r.Threads, r.level})
	r.ctx, r.cancel = context.WithCancelCause(ctx)
	return r, nil
}

func (r *run) close() {
	r.cancel(nil)
	r.leave()
}

func (r *run) layOutAxes() {
	dim := len(r.problem.Variables)
	r.axes = make([]axis, dim)
	lower, upper := make([]float64, dim), make([]float64, dim)
	for j, variable := range r.problem.Variables {
		r.axes[j], _ = newAxis(variable) // validated
		if lower[j], upper[j] = r.axes[j].lower, r.axes[j].upper; r.axes[j].discrete {
			r.discrete = append(r.discrete, j)
		}
	}
	r.kernels = simd.New(r.level, lower, upper)
}

// drawLearner sets x to learner i of a first population.
func (r *run) drawLearner(x []float64, random simd.Stream, i int) {
	for j := range x {
		x[j] = r.axes[j].draw(random.Float(i*len(x) + j))
	}
	if i > 0 {
		return
	}
	for j, value := range r.problem.Start {
		if !math.IsNaN(value) {
			x[j], _ = r.axes[j].locate(value) // validated
		}
	}
}

// decode turns coordinates into the values that the objective sees, in place.
func (r *run) decode(x []float64) {
	for _, j := range r.discrete {
		x[j] = r.axes[j].value(x[j])
	}
}

// costly reports whether a call takes so long that every thread is sure to pay.
func (r *run) costly() bool { return r.caller != nil && r.caller.costly() }

func (r *run) elapsed() time.Duration { return r.earlier + time.Since(r.began) }

func (r *run) outOfTime() bool { return r.TimeLimit > 0 && r.elapsed() >= r.TimeLimit }

// solution returns the best point so far, in slices that the next call reuses.
func (r *run) solution() Solution {
	best, s := &r.ledger.best, &r.shown
	s.X, s.Constraints = append(s.X[:0], best.x...), append(s.Constraints[:0], best.constraints...)
	r.decode(s.X)
	s.Cost, s.Violation = r.ledger.cost(best.score), best.score.Violation
	if s.Feasible = s.Violation == 0; best.score == failed {
		return Solution{Cost: math.NaN(), Violation: math.NaN()}
	}
	return *s
}

func (r *run) progress() Progress {
	l := r.ledger
	done := l.done()
	if r.TimeLimit > 0 {
		done = max(done, r.elapsed().Seconds()/r.TimeLimit.Seconds())
	}
	return Progress{r.solution(), l.iterations, l.evaluations, l.failures, min(done, 1)}
}

func (r *run) result() Result {
	l := r.ledger
	return Result{r.solution(), l.iterations, l.evaluations, l.failures, l.stop, r.elapsed(),
		slices.Clip(l.history.ending(l.sample()))}
}
