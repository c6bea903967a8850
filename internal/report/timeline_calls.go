package report

import (
	"maps"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// showsCalls reports whether the journal has about all the calls, and a bar for each can be seen.
func showsCalls(plan schedule) bool {
	const mostLanes = 128
	crowded := slices.ContainsFunc(plan.ranks, func(r *rank) bool { return r.calls/int64(r.threads) > mostBarsInLane })
	return len(plan.bars) > 0 && len(plan.ranks) <= mostRows && lanes(plan) <= mostLanes && !crowded &&
		plan.unrecordedShare() <= negligible
}

// lanes returns how many lanes, one for a thread, the timeline has room for. Its rows are equally tall.
func lanes(plan schedule) int {
	most := 0
	for _, r := range plan.ranks {
		most = max(most, r.threads)
	}
	return most * len(plan.ranks)
}

// addCallBars gives the timeline a bar for each call, in its thread's lane of its rank's row.
func addCallBars(f *chart.Figure, s *results.Summary, plan schedule) {
	rows := map[int]int{}
	for i, r := range plan.ranks {
		rows[r.number] = i
	}
	byProblem := map[int][]chart.Box{}
	var failures []chart.Box
	for _, c := range plan.bars {
		threads := plan.ranks[rows[c.rank]].threads
		box := bar(c.interval, plan, rows[c.rank], min(0.1, 0.5/float64(threads)))
		if threads > 1 {
			lane, height := rowBox(c.thread, threads, 0, 0, 0.08), box.Top-box.Bottom
			box.Bottom, box.Top = box.Bottom+height*lane.Bottom, box.Bottom+height*lane.Top
		}
		if c.failed {
			failures = append(failures, box)
		} else {
			byProblem[c.problem] = append(byProblem[c.problem], box)
		}
	}
	problems, failurePen := slices.Sorted(maps.Keys(byProblem)), chart.Pen{Colour: failedColour}
	for _, i := range problems {
		name := problemName(s, i)
		name = chart.Name{Text: "call of " + name.Text, Fallback: "call of " + name.Fallback}
		f.Legend = append(f.Legend, chart.Key{Name: name, Pen: problemPen(i)})
	}
	if failures != nil {
		f.Legend = append(f.Legend, key("failed call", failurePen))
	}
	f.Draw = func(area chart.Area) {
		for _, i := range problems {
			area.Boxes(problemPen(i), byProblem[i]...)
		}
		area.Boxes(failurePen, failures...)
	}
}
