package cluster

import (
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// Progress says how far a job is.
type Progress struct {
	Finished, Runs int
	// Done counts the runs that are finished, and the finished shares of the others.
	Done float64
	// Cost and Feasible are those of the best point so far, if the job has one problem. Otherwise, and
	// until a point has a value, Cost is NaN.
	Cost     float64
	Feasible bool
	// Calls and Failures are over all runs, and all launches.
	Calls, Failures int64
	// Busy is the share of this launch that the workers' threads have spent in calls. For formulas it is
	// the share of the workers that have a run. It is NaN until the workers have reported.
	Busy float64
}

// A progressTracker adds up what the workers say of their runs.
type progressTracker struct {
	maximize bool
	finished protocol.Standing         // the best of the finished runs, and their sums
	running  map[int]protocol.Standing // by task
	usage    map[int]*protocol.Usage   // by the rank whose runs the calls were for
	usageAt  float64
}

func newProgressTracker(maximize bool) progressTracker {
	return progressTracker{maximize: maximize, finished: protocol.Standing{Cost: math.NaN(), Violation: math.NaN()},
		running: map[int]protocol.Standing{}, usage: map[int]*protocol.Usage{}}
}

func standingOf(r *results.Run) protocol.Standing {
	return protocol.Standing{Cost: float64(r.Cost), Violation: float64(r.Violation), Calls: r.Calls, Failures: r.Failures}
}

func (t *progressTracker) noteRunning(task int, s protocol.Standing) {
	// A resumed run says nothing until it has gone over its old ground.
	if old, found := t.running[task]; found && s.Calls < old.Calls {
		return
	}
	t.running[task] = s
}

func (t *progressTracker) noteFinished(task int, r *results.Run) {
	delete(t.running, task)
	t.finished = t.merge(t.finished, standingOf(r))
}

func (t *progressTracker) merge(a, b protocol.Standing) protocol.Standing {
	if (tlbo.Solution{Cost: b.Cost, Violation: b.Violation}).Better(tlbo.Solution{Cost: a.Cost, Violation: a.Violation}, t.maximize) {
		a.Cost, a.Violation = b.Cost, b.Violation
	}
	a.Calls, a.Failures = a.Calls+b.Calls, a.Failures+b.Failures
	return a
}

func (t *progressTracker) noteUsage(owner int, u *protocol.Usage, now float64) {
	t.usage[owner], t.usageAt = u, now
}

// withUsage returns a copy of the workers with their calls so far.
func (t *progressTracker) withUsage(workers []results.Worker) []results.Worker {
	workers = slices.Clone(workers)
	byRank := make(map[int]*results.Worker, len(workers))
	for i := range workers {
		w := &workers[i]
		byRank[w.Rank], w.Calls, w.Busy = w, 0, 0
	}
	for _, usage := range t.usage {
		for _, u := range usage.Ranks {
			if w := byRank[u.Rank]; w != nil {
				w.Calls, w.Busy = w.Calls+u.Calls, w.Busy+u.Busy
			}
		}
	}
	return workers
}

func (s *session) showProgress() {
	if s.OnProgress == nil {
		return
	}
	t, d, launch := &s.progress, s.dispatcher, s.launch()
	all := t.finished
	for _, running := range t.running {
		all = t.merge(all, running)
	}
	p := Progress{Finished: len(s.contents.Runs), Runs: s.tasks(), Done: d.progress(), Cost: math.NaN(),
		Calls: all.Calls, Failures: all.Failures, Busy: float64(d.owners.Len()) / float64(len(launch.Workers))}
	if len(s.Problems) == 1 {
		p.Cost, p.Feasible = all.Cost, all.Violation == 0
	}
	if s.makesCalls() {
		var busy, threads float64
		for _, w := range t.withUsage(launch.Workers) {
			busy, threads = busy+w.Busy, threads+float64(w.Threads)
		}
		if p.Busy = min(busy/(threads*(t.usageAt-launch.Started)), 1); len(t.usage) == 0 {
			p.Busy = math.NaN()
		}
	}
	s.OnProgress(p)
}
