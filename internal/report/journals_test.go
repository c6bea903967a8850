package report

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A recording describes a made-up job of one run, whose calls go in batches to all threads of the
// first busy ranks. Its points close in on x = (0.25, 0.25, ..., 1), and calls fail where x1 > 0.8.
type recording struct {
	calls, variables     int
	ranks, busy, threads int
	constrained          bool
	cost                 func(distance float64, call int) float64 // nil for 3 + distance
}

// journal yields the same calls each time, in one reused row.
func (r recording) journal() iter.Seq[*store.Call] {
	return func(yield func(*store.Call) bool) {
		random := rand.New(rand.NewPCG(3, 4))
		c := store.Call{Run: 1, Call: evaluate.Call{X: make([]float64, r.variables)}}
		for i := range r.calls {
			radius, distance := math.Exp(-5*float64(i)/float64(r.calls)), 0.0
			for j := range c.X {
				centre := 0.25
				if j == r.variables-1 {
					centre = 1
				}
				c.X[j] = min(max(centre+0.5*radius*random.NormFloat64(), 0), 1)
				distance += (c.X[j] - centre) * (c.X[j] - centre)
			}
			c.Outputs = append(c.Outputs[:0], 3+distance)
			if r.cost != nil {
				c.Outputs[0] = r.cost(distance, i)
			}
			if r.constrained {
				c.Outputs = append(c.Outputs, 0.2-c.X[1])
			}
			if c.Status, c.Message = evaluate.OK, ""; c.X[0] > 0.8 {
				c.Status, c.Message = evaluate.Failed, "the mesh is invalid"
				for k := range c.Outputs {
					c.Outputs[k] = math.NaN()
				}
			}
			lanes := r.busy * r.threads
			c.Evaluation, c.Rank, c.Thread = int64(i+1), 1+i%lanes/r.threads, i%r.threads
			c.Started = float64(i / lanes)
			c.Ended = c.Started + 0.2 + 0.8*random.Float64()*min(2*radius+0.3, 1)
			if !yield(&c) {
				return
			}
		}
	}
}

func (r recording) summary() *results.Summary {
	d := describe("wing", r.variables)
	d.Bounds = slices.Repeat([][2]float64{{0, 1}}, r.variables)
	if r.constrained {
		d.Constraints = []tlbo.Constraint{{Name: "x2 >= 0.2"}}
	}
	launch := results.Launch{Workers: make([]results.Worker, r.ranks)}
	for i := range launch.Workers {
		launch.Workers[i] = results.Worker{Rank: i + 1, Host: "node", Threads: r.threads}
	}
	best, history := tlbo.Solution{Cost: math.Inf(1)}, []tlbo.Sample{}
	for c := range r.journal() {
		w := &launch.Workers[c.Rank-1]
		w.Calls, w.Busy, launch.Ended = w.Calls+1, w.Busy+c.Ended-c.Started, max(launch.Ended, c.Ended)
		if callOutcome(&d, c) == feasible && c.Outputs[0] < best.Cost {
			best = tlbo.Solution{X: slices.Clone(c.X), Cost: c.Outputs[0], Constraints: slices.Clone(c.Outputs[1:]), Feasible: true}
		}
		if c.Evaluation%int64(r.calls/50+1) == 0 {
			history = append(history, tlbo.Sample{Evaluations: c.Evaluation, Cost: best.Cost, Feasible: best.Feasible})
		}
	}
	run := results.NewRun(0, 1, tlbo.Result{Solution: best, Evaluations: int64(r.calls), History: history, Stop: tlbo.StopStall})
	run.Calls, run.Rank, run.Ended = int64(r.calls), 1, launch.Ended
	s := job(1, 1)
	s.Seconds, s.Launches = launch.Ended, []results.Launch{launch}
	s.Problems = []results.Problem{results.Summarize(d, []results.Run{run})}
	return s
}

// awkwardRecordings are the recorded jobs that every format must cope with.
func awkwardRecordings() map[string]recording {
	penalty := func(distance float64, call int) float64 {
		if call%10 == 3 {
			return 1e30
		}
		return 3 + distance
	}
	decades := func(distance float64, _ int) float64 { return math.Pow(distance, 8) }
	return map[string]recording{
		"few":     {calls: 120, variables: 4, ranks: 4, busy: 3, threads: 2, constrained: true},
		"penalty": {calls: 2000, variables: 2, ranks: 1, busy: 1, threads: 64, cost: penalty},
		"lent":    {calls: 30_000, variables: 3, ranks: 16, busy: 12, threads: 8, constrained: true, cost: decades},
		"wide":    {calls: 20_000, variables: 14, ranks: 1000, busy: 900, threads: 1},
	}
}

// rows yields the calls in one reused row, as a journal does.
func rows(calls ...store.Call) iter.Seq[*store.Call] {
	return func(yield func(*store.Call) bool) {
		var row store.Call
		for _, c := range calls {
			c.X, c.Outputs = append(row.X[:0], c.X...), append(row.Outputs[:0], c.Outputs...)
			if row = c; !yield(&row) {
				return
			}
		}
	}
}

func gathered(s *results.Summary, calls iter.Seq[*store.Call]) *content {
	c := newContent(s, true)
	for call := range calls {
		c.add(call)
	}
	return c
}
