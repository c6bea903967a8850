package tlbo

import (
	"cmp"
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search/local"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// A stage of a run has one method.
type stage int

const (
	searching stage = iota
	polishing
	measuring
	over
)

// searchLimits returns what some limits leave to the search, once the later stages have their shares.
func (r *run) searchLimits(l search.Limits) search.Limits {
	if l.Evaluations -= r.measureReserve(l.Evaluations); r.Polish {
		l.Evaluations -= local.PolishReserve(l.Evaluations, len(r.problem.Variables))
	}
	return l
}

func (r *run) measureReserve(evaluations int64) int64 {
	if !r.Noisy {
		return 0
	}
	return local.MeasureReserve(evaluations)
}

// nextStage moves on to the next that has anything to do.
func (r *run) nextStage() {
	left := cmp.Or(r.MaxEvaluations, math.MaxInt64) - r.tally.Evaluations
	if r.stage == searching && (r.Polish || r.Noisy) {
		r.save() // a later stage that is cut short goes over its points again from here
	}
	for r.method = nil; r.method == nil && r.stage != over; {
		switch r.stage++; {
		case r.stage == polishing && r.Polish:
			if script := local.NewPolish(&r.space, left-r.measureReserve(r.MaxEvaluations)); script != nil {
				r.method = script
			}
		case r.stage == measuring && r.Noisy:
			n := min(r.measureReserve(cmp.Or(r.MaxEvaluations, r.tally.Evaluations)), left)
			if r.measurement = local.NewMeasurement(&r.space, int(n)); r.measurement != nil {
				r.method = r.measurement
			}
		}
	}
}

// ask has the stage's method ask for its next batch, and reports false if the stage has ended instead.
func (r *run) ask() bool {
	if r.batch = nil; r.stage != searching || r.tally.Stop == "" {
		r.batch = r.method.Ask()
	}
	if r.batch == nil {
		return false
	}
	r.between, r.whole = false, r.tally.Cut(r.batch.Spans)
	if r.queue != nil {
		n := 0
		r.starts = r.starts[:0]
		for _, s := range r.batch.Spans {
			r.starts, n = append(r.starts, n), n+s.N
		}
		r.queue.Begin(n, r.tally.Evaluations+1, r.source)
	}
	return true
}

// writePoint sets x to point i of the batch, as the objective sees it.
func (r *run) writePoint(i int, x []float64) {
	s := 0
	if len(r.starts) > 1 {
		s, _ = slices.BinarySearch(r.starts, i+1)
		s--
	}
	r.space.Values(x, r.batch.Spans[s].Blocks, i-r.starts[s])
}

// evaluate scores the batch, or as much of it as it can before an error.
func (r *run) evaluate(threads int) error {
	if r.formula != nil {
		r.formula.Evaluate(r.batch, threads)
		return nil
	}
	r.spreadThreads = threads
	err := r.queue.Evaluate(threads)
	r.count(r.tally)
	return err
}

// count scores the points that the queue has answered, in their order, and counts them in a tally.
func (r *run) count(t *search.Tally) {
	q, row := r.queue, 0
	for _, s := range r.batch.Spans {
		for i := range s.N {
			values := q.Outputs[row][1:]
			switch q.States[row] {
			case evaluate.Answered:
				t.Count(s.Blocks, i, simd.NewScore(t.Sign*q.Outputs[row][0], r.space.Constraints.Total(values)), values)
			case evaluate.RuledOut:
				t.Count(s.Blocks, i, search.RuledOut(r.space.Constraints.KnownTotal(values)), values)
			}
			if t.Failures += int64(q.Retries[row]); r.batch.Values != nil {
				copy(r.batch.Values[row*len(values):], values)
			}
			row++
		}
	}
}

// tell gives the method its scores.
func (r *run) tell() {
	if r.batch = nil; r.method.Tell(r.whole) {
		r.endIteration()
	}
}

// endIteration applies the rules that a tally does not know.
func (r *run) endIteration() {
	t := r.tally
	if r.between = true; t.Stop != "" {
		return
	}
	if t.Best.Score == search.Failed && evaluate.Hopeless(t.Evaluations) {
		t.Stop = string(StopFailures)
	} else if r.planned != r.limits() && t.Done() >= 1 {
		r.planned = r.limits()
		t.Plan(r.searchLimits(r.planned))
		r.searcher.Replan()
		r.save()
	}
}

// checkTime applies the time limit, where the stage can be cut short. A run that has resumed or gone back
// first takes in the calls that it has already made.
func (r *run) checkTime() {
	if r.TimeLimit == 0 || r.queue != nil && r.tally.Evaluations < r.queue.Cache().Latest {
		return
	}
	if (r.between && r.tally.Stop == "" || r.stage == polishing) && r.elapsed() >= r.TimeLimit {
		r.tally.Stop = search.StopTimeLimit
	}
}
