package report

import (
	"math"
	"sort"

	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A usage gathers what each worker did in each launch, in memory that does not grow with the calls.
type usage struct {
	// launches begins with one for the time before the first, which a folder may not have described.
	launches []launch
	calls    int64
	first    []callBar // the first mostBars calls
	profiles map[int]*profile
	seconds  float64 // the job's time according to its summary
}

type launch struct {
	interval
	workers map[int]*worker // by rank
}

type worker struct {
	results.Worker
	// What the journal has of it, which is less if calls were too quick, and more after a kill.
	recordedCalls int64
	recordedBusy  float64
}

type interval struct{ start, end float64 }

// newInterval keeps times from a damaged folder on the job's clock and in order.
func newInterval(start, end float64) interval {
	if !(start > 0) || math.IsInf(start, 0) {
		start = 0
	}
	if !(end > start) || math.IsInf(end, 0) {
		end = start
	}
	return interval{start, end}
}

func (i interval) length() float64 { return i.end - i.start }

type callBar struct {
	interval
	problem, rank, thread int
	failed                bool
}

func newUsage(s *results.Summary) *usage {
	u := &usage{profiles: map[int]*profile{}, seconds: s.Seconds}
	u.launches = []launch{{interval{0, s.Seconds}, map[int]*worker{}}}
	for i, described := range s.Launches {
		l := launch{newInterval(described.Started, described.Ended), map[int]*worker{}}
		for _, w := range described.Workers {
			w.Threads = max(w.Threads, 1)
			l.workers[w.Rank] = &worker{Worker: w}
		}
		if i == 0 {
			u.launches[0].end = l.start
		}
		u.launches, u.seconds = append(u.launches, l), max(u.seconds, l.end)
	}
	return u
}

// workerAt returns the worker that had a rank at some time, and stretches its launch to cover that:
// what a killed job last said of its launch is older than its last calls.
func (u *usage) workerAt(rank int, when interval) *worker {
	middle := when.start + when.length()/2
	i := sort.Search(len(u.launches)-1, func(i int) bool { return u.launches[i+1].start > middle })
	l, end := &u.launches[i], when.end
	if i+1 < len(u.launches) {
		end = min(end, u.launches[i+1].start)
	}
	l.end = max(l.end, end)
	if l.workers[rank] == nil {
		l.workers[rank] = &worker{Worker: results.Worker{Rank: rank, Threads: 1}}
	}
	return l.workers[rank]
}

func (u *usage) addCall(c *store.Call, result outcome) {
	when := newInterval(c.Started, c.Ended)
	w := u.workerAt(c.Rank, when)
	w.Threads = max(w.Threads, c.Thread+1)
	w.recordedCalls++
	w.recordedBusy += when.length()
	if u.calls++; u.calls <= mostBars {
		u.first = append(u.first, callBar{when, c.Problem, c.Rank, max(c.Thread, 0), result == failed})
	}
	if u.profiles[c.Rank] == nil {
		u.profiles[c.Rank] = newProfile(u.seconds, 4*timeSlices)
	}
	u.profiles[c.Rank].add(when, 1)
}

// hasCalls reports whether any worker called an objective. Otherwise the job had only formulas.
func (u *usage) hasCalls() bool {
	for _, l := range u.launches {
		for _, w := range l.workers {
			if w.Calls > 0 {
				return true
			}
		}
	}
	return u.calls > 0
}
