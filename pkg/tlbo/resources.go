package tlbo

import (
	"sync"
	"time"
	"weak"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/team"
)

// lingering is how long a run's goroutines stay for a next run.
const lingering = time.Millisecond

// resources are what a run leaves to the next, so that runs of a millisecond do not pay for them again:
// memory, threads that are awake, and what the tuner has learnt. None of them bears on a result.
type resources struct {
	arena   simd.Arena
	team    *team.Team
	closing *time.Timer // of the team
	tuner   team.Tuner
	shape   shape
}

// A shape is what the best number of threads depends on.
type shape struct {
	problem                             *Problem
	algorithm                           Algorithm
	population, subpopulations, threads int
	level                               simd.Level
}

// unused holds the resources that no run has, until the collector takes them. A sync.Pool would miss
// whenever a goroutine has moved to another core, and a large run then doubles its memory.
var unused struct {
	sync.Mutex
	list []weak.Pointer[resources]
}

func takeUnused() *resources {
	unused.Lock()
	defer unused.Unlock()
	for last := len(unused.list) - 1; last >= 0; last-- {
		r := unused.list[last].Value()
		if unused.list = unused.list[:last]; r != nil {
			return r
		}
	}
	return new(resources)
}

func takeResources(s shape, leastSharedIteration float64) *resources {
	r := takeUnused()
	if r.arena.Reset(); r.shape != s {
		r.shape, r.tuner = s, team.NewTuner(leastSharedIteration)
	}
	if r.closing == nil || !r.closing.Stop() {
		r.team = team.New()
	}
	r.closing = nil
	r.team.SetSpinning(s.threads <= team.Cores())
	r.tuner.Restart()
	return r
}

func (r *resources) release() {
	if r.team.Size() > 1 {
		r.closing = time.AfterFunc(lingering, r.team.Close)
	}
	unused.Lock()
	defer unused.Unlock()
	unused.list = append(unused.list, weak.Make(r))
}
