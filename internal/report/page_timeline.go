package report

import (
	"fmt"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// The ranks of a page share mostRunsListed run numbers.
const mostRunsListed = 5000

type timelineSection struct {
	Picture            *picture
	Utilisation, Count string
	Idle               string // how many ranks had nothing to do
	ByCalls, Hosts     bool
	Ranks              []rankRow
}

type rankRow struct {
	Number, Threads                            int
	Host, Runs, Calls, Busy, Utilisation, List string
}

func newTimelineSection(s *results.Summary, plan schedule, files *embedder) *timelineSection {
	if plan.empty() || plan.oneBar() && !plan.byCalls {
		return nil
	}
	section := &timelineSection{
		Utilisation: display.Percent(utilisation(plan.ranks...)),
		Count:       display.Plural(len(plan.ranks), "rank"),
		ByCalls:     plan.byCalls,
	}
	if threads := plan.threads(); plan.byCalls && threads > len(plan.ranks) {
		section.Count += " with " + display.Plural(threads, "thread")
	}
	if !plan.oneBar() {
		section.Picture = new(files.picture(timeline(s, plan)))
	}
	idle := 0
	for _, r := range plan.ranks {
		if r.calls == 0 && len(r.stints) == 0 {
			idle++
		}
		section.Hosts = section.Hosts || r.hosts != nil
		section.Ranks = append(section.Ranks, rankRow{
			Number:      r.number,
			Threads:     r.threads,
			Host:        display.Shorten(strings.Join(r.hosts, ", "), longestName),
			Runs:        display.Count(len(r.stints)),
			Calls:       display.Count(r.calls),
			Busy:        display.Time(r.busy),
			Utilisation: display.Percent(utilisation(r)),
			List:        runList(s, r.stints, max(mostRunsListed/len(plan.ranks), 1)),
		})
	}
	if idle > 0 {
		section.Idle = display.Plural(idle, "rank")
	}
	return section
}

// runList names the first runs of a rank, as in "sphere 1, 3; ackley 2 and 7 more".
func runList(s *results.Summary, stints []stint, most int) string {
	var list strings.Builder
	for i, t := range stints {
		switch {
		case i == most:
			return list.String() + " and " + display.Count(len(stints)-most) + " more"
		case i > 0 && t.problem == stints[i-1].problem:
			fmt.Fprint(&list, ", ", t.run)
			continue
		case i > 0:
			list.WriteString("; ")
		}
		if len(s.Problems) > 1 {
			list.WriteString(problemName(s, t.problem).Text + " ")
		}
		fmt.Fprint(&list, t.run)
	}
	return list.String()
}
