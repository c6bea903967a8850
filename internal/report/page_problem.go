package report

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const (
	// The problems of a page share mostListed variables, and as many constraints.
	mostListed     = 12_000
	longestFormula = 2000
	// On a page with more problems than this, the solutions start folded.
	mostUnfolded = 3
)

type problemSection struct {
	Name, Objective     string
	CostFormula         string
	Facts               []fact
	Pictures, Variables []picture
	Notes               []string // on what the pictures leave out
	Best                *bestSection
}

func newProblemSection(c *content, i int, files *embedder) problemSection {
	p := &c.Problems[i]
	sum := addUp(c.Summary, begunRuns(p))
	section := problemSection{
		Name:        problemName(c.Summary, i).Text,
		Objective:   display.Shorten(p.Objective, longestFormula),
		CostFormula: display.Shorten(p.CostFormula, longestFormula),
		Facts:       problemFacts(p, sum),
	}
	figures, variables := problemFigures(c, i)
	for _, f := range figures {
		section.Pictures = append(section.Pictures, files.picture(f))
	}
	for _, f := range variables {
		section.Variables = append(section.Variables, files.picture(f))
	}
	if c.hasJournal {
		section.Notes = callNotes(&c.samples[i], sum.calls, c.marksPerPlot())
	}
	if p.Best != nil {
		section.Best = newBestSection(p, mostListed/len(c.Problems))
		section.Best.Open = len(c.Problems) <= mostUnfolded
	}
	return section
}

func callNotes(samples *callSamples, calls int64, mostMarks int) (notes []string) {
	if samples.rows < calls {
		notes = append(notes, fmt.Sprintf("%s of %s were recorded. Quick calls are recorded only with --record on.",
			display.Count(samples.rows), display.Plural(calls, "call")))
	}
	if len(samples.costs) > mostMarks {
		notes = append(notes, "Calls that lie close together share a mark. evaluations.csv lists each one.")
	}
	switch plotted := len(samples.variables); {
	case len(samples.costs) == 0 || plotted == samples.free:
	case plotted == 0:
		notes = append(notes, "The job has too many problems to plot the cost against their variables.")
	default:
		notes = append(notes, fmt.Sprintf("The cost is plotted against the first %d of %s that can vary.",
			plotted, display.Plural(samples.free, "variable")))
	}
	return notes
}

func problemFacts(p *results.Problem, sum tally) []fact {
	facts := []fact{{"Goal", "minimise"}}
	if p.Maximize {
		facts[0].Value = "maximise"
	}
	if p.Optimum != nil {
		facts = append(facts, fact{"Known optimum", display.Exact(*p.Optimum)})
	}
	facts = append(facts, fact{"Population", display.Count(p.Population)})
	if p.MaxEvaluations > 0 {
		facts = append(facts, fact{"Evaluation limit", display.Count(p.MaxEvaluations)})
	}
	stops := map[tlbo.StopReason]int{}
	for _, r := range p.Runs {
		stops[r.Stop]++
	}
	for _, reason := range slices.Sorted(maps.Keys(stops)) {
		if len(p.Runs) == 1 {
			facts = append(facts, fact{"Stopped by", string(reason)})
		} else {
			facts = append(facts, fact{"Stopped by " + string(reason), display.Plural(stops[reason], "run")})
		}
	}
	if sum.calls != sum.evaluations {
		facts = append(facts,
			fact{"Evaluations in all", display.Count(sum.evaluations)}, fact{"Calls in all", display.Count(sum.calls)})
	}
	if sum.failures > 0 {
		facts = append(facts, fact{"Failed evaluations", display.Count(sum.failures)})
	}
	return facts
}
