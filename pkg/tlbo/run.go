package tlbo

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search/local"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/team"
)

// A run is the driver of one run. Its method asks for points, and it has them evaluated, counts, stops and saves.
type run struct {
	Options
	*resources
	ctx       context.Context
	problem   *Problem
	algorithm *search.Algorithm
	objective evaluate.Objective
	host      evaluate.Host

	space search.Run
	tally *search.Tally
	// One of these evaluates.
	formula *evaluate.Formula
	queue   *evaluate.Queue
	// spread serves Options.Spread, on so many threads.
	spread        *evaluate.Queue
	spreadThreads int

	searcher    search.Resumable
	stage       stage
	method      search.Method // of the stage
	measurement *local.Measurement
	between     bool          // the search is between two iterations
	batch       *search.Batch // asked for, and not yet told
	whole       bool
	source      func(i int, x []float64)
	starts      []int // of the batch's spans, among its points

	saving
	began   time.Time
	earlier time.Duration // spent before a checkpoint
	// These are reused by each Progress.
	shown       Solution
	shownValues []float64
}

// newRun returns a run that has begun or resumed. An objective of nil means the problem's own.
func newRun(ctx context.Context, p *Problem, o Options, objective *evaluate.Objective) (*run, error) {
	r := &run{problem: p, began: time.Now()}
	r.host, r.ctx = evaluate.TakeHost(ctx)
	if err := r.settle(o); err != nil {
		return nil, err
	}
	level, err := simd.ParseLevel(o.SIMD)
	if err != nil {
		return nil, err
	}
	if r.objective = describe(p); objective != nil {
		r.objective = *objective
	}
	if f := r.objective.Formula; f != nil {
		if f.Inputs != len(p.Variables) || len(f.Outputs) != 1+len(p.Constraints)+len(p.Outputs) {
			return nil, fmt.Errorf("the objective is for %d variables and %d constraints, but the problem has %d and %d",
				f.Inputs, len(f.Outputs)-1, len(p.Variables), len(p.Constraints))
		}
		// A formula never waits, so threads beyond the cores could only get in each other's way.
		r.Threads = min(r.Threads, team.Cores())
	}
	r.resources = takeResources(shape{p, r.Algorithm, r.Population, r.Subpopulations, r.Threads, level},
		r.algorithm.LeastSharedIteration)
	random := simd.Stream(r.Seed).Child(0).Child(r.Run)
	r.space = search.Run{Space: search.NewSpace(p.axes(), p.starts(), level, random), Constraints: p.constraints(),
		Width: len(p.Constraints) + len(p.Outputs), Population: r.Population, Subpopulations: r.Subpopulations,
		Random: random, Arena: &r.arena, Team: r.team}
	r.openEvaluator()
	if err := r.resume(); err != nil {
		r.close()
		return nil, err
	}
	return r, nil
}

// settle fills in the options' defaults, and reads the checkpoint, which may have sized the population.
func (r *run) settle(o Options) (err error) {
	if err := r.readCheckpoint(o.Resume); err != nil {
		return err
	}
	o.Population = cmp.Or(o.Population, r.trusted.Population)
	if o.Settings, err = o.Resolve(r.problem); err != nil {
		return err
	}
	if o.Threads < 0 || o.Run < 0 {
		return fmt.Errorf("threads is %d and run is %d; neither can be negative", o.Threads, o.Run)
	}
	o.Run, o.Threads = cmp.Or(o.Run, 1), cmp.Or(o.Threads, 1)
	if r.algorithm, _ = o.Algorithm.lookup(); r.algorithm.OneThread { // resolved
		o.Threads = 1
	}
	r.Options = o
	return nil
}

func (r *run) openEvaluator() {
	if f := r.objective.Formula; f != nil {
		if len(f.Outputs) == 1 {
			r.space.NewScorer = func(t *search.Tally) search.Scorer { return evaluate.NewFormula(&r.space, f, t, &r.host) }
		}
		return
	}
	config := evaluate.Config{Objective: r.objective, Host: r.host, Dim: len(r.problem.Variables),
		Constraints: r.space.Constraints, Threads: r.Threads, Team: r.team, Noisy: r.Noisy}
	if r.Spread != nil {
		config.Objective = r.throughSpread(config)
	}
	r.queue, r.source = evaluate.NewQueue(r.ctx, config), r.writePoint
}

// begin sets up the tally and the method for the beginning of the run.
func (r *run) begin() {
	r.closeMethod()
	r.arena.Reset()
	sign, limits := costSign(r.problem.Maximize), r.limits()
	rules := search.Rules{Limits: r.searchLimits(limits), Stall: r.Stall, Target: math.NaN(), Tolerable: math.NaN()}
	if r.Target != nil {
		rules.Target = sign * *r.Target
	}
	if r.Tolerance != nil {
		rules.Tolerable = float64(sign**r.problem.Optimum) + *r.Tolerance
	}
	r.tally = search.NewTally(&r.space.Space, r.space.Width, sign, rules)
	if r.space.Tally = r.tally; r.objective.Formula != nil {
		r.formula = evaluate.NewFormula(&r.space, r.objective.Formula, r.tally, &r.host)
	}
	r.searcher = r.algorithm.New(&r.space)
	r.stage, r.method, r.measurement, r.between, r.batch = searching, r.searcher, nil, false, nil
}

func (r *run) closeMethod() {
	if script, ok := r.method.(*local.Script); ok {
		script.Close()
	}
}

func (r *run) close() {
	r.closeMethod()
	for _, q := range []*evaluate.Queue{r.queue, r.spread} {
		if q != nil {
			q.Close()
		}
	}
	r.release()
}

// elapsed leaves out the waits for an outage to end.
func (r *run) elapsed() time.Duration {
	elapsed := r.earlier + time.Since(r.began)
	if r.queue != nil {
		elapsed -= r.queue.Waited()
	}
	return elapsed
}

// calls returns how often the objective has been called.
func (r *run) calls() int64 {
	if r.queue == nil {
		return r.tally.Evaluations
	}
	calls, _ := r.queue.Calls()
	return calls
}
