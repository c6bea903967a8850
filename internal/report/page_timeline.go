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
	Picture            picture
	Utilisation, Count string
	Ranks              []rankRow
}

type rankRow struct {
	Number                        int
	Runs, Busy, Utilisation, List string
}

func newTimelineSection(s *results.Summary, plan schedule, files *embedder) *timelineSection {
	if plan.empty() {
		return nil
	}
	section := &timelineSection{
		Picture:     files.picture(timeline(s, plan)),
		Utilisation: display.Percent(plan.utilisation(plan.ranks...)),
		Count:       display.Plural(len(plan.ranks), "rank"),
	}
	for _, r := range plan.ranks {
		section.Ranks = append(section.Ranks, rankRow{
			Number:      r.number,
			Runs:        display.Count(len(r.stints)),
			Busy:        display.Time(busySeconds(r)),
			Utilisation: display.Percent(plan.utilisation(r)),
			List:        runList(s, r.stints, max(mostRunsListed/len(plan.ranks), 1)),
		})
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
