package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A schedule says which rank had which run when. It knows only the ranks that finished a run.
type schedule struct {
	ranks   []rank // by number
	runs    int
	seconds float64
}

type rank struct {
	number int
	stints []stint // by start
	// busy holds the times when the rank had at least one run. They do not overlap.
	busy []interval
}

type interval struct{ start, end float64 }

// A stint is a rank's time with one run.
type stint struct {
	interval
	problem, run int
}

func newSchedule(s *results.Summary) schedule {
	plan := schedule{seconds: s.Seconds}
	stints := map[int][]stint{}
	for i := range s.Problems {
		for _, r := range s.Problems[i].Runs {
			start := max(r.Started, 0)
			stints[r.Rank] = append(stints[r.Rank], stint{interval{start, max(start, r.Ended)}, i, r.Run})
			plan.seconds = max(plan.seconds, start, r.Ended)
			plan.runs++
		}
	}
	for _, number := range slices.Sorted(maps.Keys(stints)) {
		plan.ranks = append(plan.ranks, newRank(number, stints[number]))
	}
	return plan
}

func newRank(number int, stints []stint) rank {
	slices.SortStableFunc(stints, func(a, b stint) int { return cmp.Compare(a.start, b.start) })
	r := rank{number: number, stints: stints}
	for _, s := range stints {
		if last := len(r.busy) - 1; last >= 0 && s.start <= r.busy[last].end {
			r.busy[last].end = max(r.busy[last].end, s.end)
		} else {
			r.busy = append(r.busy, s.interval)
		}
	}
	return r
}

func busySeconds(ranks ...rank) float64 {
	sum := 0.0
	for _, r := range ranks {
		for _, b := range r.busy {
			sum += b.end - b.start
		}
	}
	return sum
}

// utilisation returns the share of the job's time in which the ranks had a run.
func (s schedule) utilisation(ranks ...rank) float64 {
	return busySeconds(ranks...) / (float64(len(ranks)) * s.seconds)
}

// empty reports whether there is nothing to draw.
func (s schedule) empty() bool { return s.runs == 0 || s.seconds <= 0 }
