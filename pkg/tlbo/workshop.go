package tlbo

import (
	"sync"
	"time"
	"weak"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// lingering is how long a run's goroutines stay for a next run.
const lingering = time.Millisecond

// A workshop is what a run leaves to the next, so that runs of a millisecond do not pay for it again:
// memory, threads that are awake, and what the tuner has learnt. None of it bears on a result.
type workshop struct {
	arena      simd.Arena
	team       *team
	retirement *time.Timer // of the team
	tuner      tuner
	shape      shape
}

// A shape is what the best number of threads depends on.
type shape struct {
	problem                             *Problem
	algorithm                           Algorithm
	population, subpopulations, threads int
	level                               simd.Level
}

// vacant holds the workshops that no run is in, until the collector takes them. A sync.Pool would
// miss whenever a goroutine has moved to another core, and a large run then doubles its memory.
var vacant struct {
	sync.Mutex
	workshops []weak.Pointer[workshop]
}

func takeVacantWorkshop() *workshop {
	vacant.Lock()
	defer vacant.Unlock()
	for last := len(vacant.workshops) - 1; last >= 0; last-- {
		w := vacant.workshops[last].Value()
		if vacant.workshops = vacant.workshops[:last]; w != nil {
			return w
		}
	}
	return new(workshop)
}

func enterWorkshop(s shape) *workshop {
	w := takeVacantWorkshop()
	if w.arena.Reset(); w.shape != s {
		w.shape, w.tuner = s, newTuner(s.algorithm)
	}
	if w.retirement == nil || !w.retirement.Stop() {
		w.team = newTeam()
	}
	w.retirement = nil
	w.team.spins.Store(s.threads <= cores())
	return w
}

func (w *workshop) leave() {
	if len(w.team.members) > 1 {
		w.retirement = time.AfterFunc(lingering, w.team.close)
	}
	vacant.Lock()
	defer vacant.Unlock()
	vacant.workshops = append(vacant.workshops, weak.Make(w))
}
