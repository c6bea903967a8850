package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A schedule says how busy each rank was, and when.
type schedule struct {
	ranks   []*rank // by number
	runs    int     // finished or not
	seconds float64
	// byCalls is set if time is counted in the threads' calls. Formulas make none, and a rank is then
	// busy while it has a run.
	byCalls  bool
	recorded int64     // calls in the journal
	bars     []callBar // all of them, unless there are more than mostBars
}

type rank struct {
	number, threads int // the most threads of any launch
	hosts           []string
	stints          []stint // by start
	calls           int64
	// These are seconds, of each thread if the schedule is by calls. Busy includes unrecorded.
	busy, unrecorded, capacity float64
	busyWhen, capacityWhen     *profile
}

// A stint is a rank's time with one run.
type stint struct {
	interval
	problem, run int
}

func newSchedule(s *results.Summary, u *usage) schedule {
	plan := schedule{seconds: u.seconds, byCalls: u.hasCalls(), recorded: u.calls}
	if u.calls <= mostBars {
		plan.bars = u.first
	}
	stints := map[int][]stint{}
	for i := range s.Problems {
		for _, r := range begunRuns(&s.Problems[i]) {
			when := newInterval(r.Started, r.Ended)
			stints[r.Rank] = append(stints[r.Rank], stint{when, i, r.Run})
			plan.seconds = max(plan.seconds, when.end)
			plan.runs++
			// Runs from before the first launch have no calls to count against their time.
			if !plan.byCalls || len(u.launches) == 1 || when.end > u.launches[1].start {
				u.workerAt(r.Rank, when)
			}
		}
	}
	for _, l := range u.launches {
		plan.seconds = max(plan.seconds, l.end)
	}
	ranks := map[int]*rank{}
	for _, l := range u.launches {
		for number, w := range l.workers {
			if ranks[number] == nil {
				ranks[number] = newRank(number, stints[number], plan.seconds)
			}
			ranks[number].addLaunch(l.interval, w, plan.byCalls)
		}
	}
	for _, number := range slices.Sorted(maps.Keys(ranks)) {
		r := ranks[number]
		if !plan.byCalls {
			r.addStints()
		} else if recorded := u.profiles[number]; recorded != nil {
			r.busyWhen.addProfile(recorded)
		}
		plan.ranks = append(plan.ranks, r)
	}
	return plan
}

func newRank(number int, stints []stint, seconds float64) *rank {
	slices.SortStableFunc(stints, func(a, b stint) int { return cmp.Compare(a.start, b.start) })
	return &rank{
		number: number, stints: stints,
		busyWhen: newProfile(seconds, timeSlices), capacityWhen: newProfile(seconds, timeSlices),
	}
}

func (r *rank) addLaunch(when interval, w *worker, byCalls bool) {
	if w.Host != "" && !slices.Contains(r.hosts, w.Host) {
		r.hosts = append(r.hosts, w.Host)
	}
	r.threads = max(r.threads, w.Threads)
	threads := 1.0
	if byCalls {
		threads = float64(w.Threads)
		r.calls += max(w.Calls, w.recordedCalls)
		r.busy += max(w.Busy, w.recordedBusy)
	}
	r.capacity += threads * when.length()
	r.capacityWhen.add(when, threads)
	if unrecorded := w.Busy - w.recordedBusy; w.Calls > w.recordedCalls && unrecorded > 0 && when.length() > 0 {
		r.unrecorded += unrecorded
		r.busyWhen.add(when, unrecorded/when.length())
	}
}

// addStints counts the time in which the rank had at least one run.
func (r *rank) addStints() {
	counted := 0.0
	for _, s := range r.stints {
		if fresh := (interval{max(s.start, counted), s.end}); fresh.length() > 0 {
			r.busy += fresh.length()
			r.busyWhen.add(fresh, 1)
			counted = s.end
		}
	}
}

func total[N int | int64 | float64](ranks []*rank, of func(*rank) N) (sum N) {
	for _, r := range ranks {
		sum += of(r)
	}
	return sum
}

func busyShare(busy, capacity float64) float64 {
	if capacity <= 0 {
		return 0
	}
	return min(busy/capacity, 1)
}

// utilisation returns the share of their capacity that the ranks used.
func utilisation(ranks ...*rank) float64 {
	busy := total(ranks, func(r *rank) float64 { return r.busy })
	return busyShare(busy, total(ranks, func(r *rank) float64 { return r.capacity }))
}

// busyShares returns the utilisation of the ranks in each slice of time.
func busyShares(ranks []*rank) (shares [timeSlices]float64) {
	for k := range shares {
		busy := total(ranks, func(r *rank) float64 { return r.busyWhen.busy[k] })
		shares[k] = busyShare(busy, total(ranks, func(r *rank) float64 { return r.capacityWhen.busy[k] }))
	}
	return shares
}

func (s schedule) threads() int { return total(s.ranks, func(r *rank) int { return r.threads }) }

// unrecordedShare returns how much of the busy time was in calls that the journal lacks.
func (s schedule) unrecordedShare() float64 {
	unrecorded := total(s.ranks, func(r *rank) float64 { return r.unrecorded })
	return busyShare(unrecorded, total(s.ranks, func(r *rank) float64 { return r.busy }))
}

// empty reports whether no time was spent.
func (s schedule) empty() bool {
	return len(s.ranks) == 0 || s.seconds <= 0 || s.runs == 0 && !s.byCalls
}

// oneBar reports whether a timeline would show only that one rank had one run.
func (s schedule) oneBar() bool { return len(s.ranks) == 1 && s.runs <= 1 && s.recorded <= 1 }
