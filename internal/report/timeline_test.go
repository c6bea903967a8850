package report

import (
	"math"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

func TestUtilisationCountsOverlapsOnce(t *testing.T) {
	s := &results.Summary{Seconds: 10, Problems: []results.Problem{
		{Description: describe("p", 1), Runs: []results.Run{
			{Run: 1, Rank: 3, Started: 0, Ended: 4}, {Run: 2, Rank: 3, Started: 1, Ended: 2}, {Run: 3, Rank: 1, Ended: 10},
		}},
		{Description: describe("q", 1), Unfinished: []results.Run{{Run: 1, Rank: 3, Started: 8, Ended: 10}}},
	}}
	plan := newSchedule(s, newUsage(s))
	wantAll(t, figureText(t, timeline(s, plan)), "utilisation 80%", "|1 (100%)|3 (60%)|", "|p run 3|", "|q run 1|")
	wantShares(t, plan.ranks, 1, 0.5, 1)
	if all, cut := runList(s, plan.ranks[1].stints, 3), runList(s, plan.ranks[1].stints, 1); all != "p 1, 2; q 1" ||
		cut != "p 1 and 2 more" {
		t.Errorf("rank 3 did %q, or in short %q", all, cut)
	}
}

func wantShares(t *testing.T, ranks []*rank, start, middle, end float64) {
	t.Helper()
	shares := busyShares(ranks)
	for k, want := range map[int]float64{0: start, timeSlices / 2: middle, timeSlices - 1: end} {
		if math.Abs(shares[k]-want) > 1e-9 {
			t.Errorf("the ranks were %v busy in slice %d; want %v", shares[k], k, want)
		}
	}
}

// launched returns a job whose one run was on rank 1 for 10 seconds.
func launched(launches ...results.Launch) *results.Summary {
	s := job(1, 1, benchmarkSketch("p", 1))
	s.Seconds, s.Problems[0].Runs[0].Ended, s.Launches = 10, 10, launches
	return s
}

func callOn(rank, thread int, started, ended float64) store.Call {
	return store.Call{Run: 1, Call: evaluate.Call{
		Evaluation: 1, X: []float64{0}, Outputs: []float64{1}, Rank: rank, Thread: thread, Started: started, Ended: ended,
	}}
}

func TestUtilisationCountsTheCallsOfAllThreads(t *testing.T) {
	s := launched(results.Launch{Ended: 10, Workers: []results.Worker{
		{Rank: 1, Threads: 2}, {Rank: 2, Threads: 2}, {Rank: 3, Threads: 4},
	}})
	check := callOn(2, 0, 0, 4)
	check.Evaluation = 0
	journal := rows(callOn(1, 0, 0, 10), callOn(1, 1, 0, 6), check)
	wantAll(t, read(t, writtenWith(t, s, journal), "report.html"),
		"<b>25%</b> over 3 ranks with 8 threads. 1 rank had nothing to do.", "<tr><td>2<td>2<td>1<td>0<td>4 s<td>20%")
	plan := newSchedule(s, gathered(s, journal).usage)
	wantAll(t, figureText(t, timeline(s, plan)), "|call of p|", "|1 (80%)|2 (20%)|3 (0%)|")
	wantShares(t, plan.ranks, 3.0/8, 2.0/8, 1.0/8)
}

func TestEachLaunchHasItsOwnCapacity(t *testing.T) {
	// The first launch was killed at 4 s, and last reported at 2 s. The second recorded half its time.
	s := launched(
		results.Launch{Ended: 2, Workers: []results.Worker{{Rank: 1, Threads: 1, Calls: 1, Busy: 2}}},
		results.Launch{Started: 4, Ended: 10, Workers: []results.Worker{
			{Rank: 1, Threads: 2, Calls: 100, Busy: 6}, {Rank: 2, Threads: 4},
		}})
	plan := newSchedule(s, gathered(s, rows(callOn(1, 0, 0, 2), callOn(1, 0, 2, 4), callOn(1, 0, 4, 7))).usage)
	if r := plan.ranks[0]; r.busy != 10 || r.capacity != 16 || r.calls != 102 || plan.ranks[1].capacity != 24 {
		t.Errorf("got the ranks %+v and %+v", r, plan.ranks[1])
	}
	wantAll(t, figureText(t, timeline(s, plan)), "utilisation 25%", "not recorded are spread evenly")
	wantShares(t, plan.ranks[:1], 1, 0.75, 0.25)
}

func TestCallsAfterTheSummarysEndStretchTheTimeline(t *testing.T) {
	s := launched(results.Launch{Ended: 10, Workers: []results.Worker{{Rank: 1, Threads: 1}}})
	plan := newSchedule(s, gathered(s, rows(callOn(1, 0, 0, 10), callOn(1, 0, 70, 80))).usage)
	if got := utilisation(plan.ranks...); got != 0.25 || plan.seconds != 80 {
		t.Errorf("the rank was %v busy in %v s", got, plan.seconds)
	}
	wantShares(t, plan.ranks, 1, 0, 1)
}

func TestUtilisationWithoutAJournal(t *testing.T) {
	lent := launched(results.Launch{Ended: 10, Workers: []results.Worker{
		{Rank: 1, Threads: 2, Calls: 9, Busy: 8}, {Rank: 2, Threads: 2, Calls: 5, Busy: 4},
	}})
	wantAll(t, read(t, written(t, lent), "report.html"), "<b>30%</b> over 2 ranks with 4 threads.")
	wantShares(t, newSchedule(lent, newUsage(lent)).ranks[1:], 0.2, 0.2, 0.2)

	formula := launched(results.Launch{Ended: 10, Workers: []results.Worker{
		{Rank: 1, Threads: 8}, {Rank: 2, Threads: 8}, {Rank: 3, Threads: 8}, {Rank: 4, Threads: 8},
	}})
	wantAll(t, read(t, written(t, formula), "report.html"), "<b>25%</b> over 4 ranks. 3 ranks had nothing to do.")
}

func TestTimelineSuitsTheNumberOfCalls(t *testing.T) {
	for name, want := range map[string]string{
		"few": "|call of wing|failed call|", "penalty": "|call of wing|", "lent": "|idle|", "wide": "|about 50% busy|",
	} {
		r := awkwardRecordings()[name]
		figures := Figures(r.summary(), r.journal())
		wantAll(t, figureText(t, figures[len(figures)-1]), want)
	}
}
