package report

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

const (
	// A problem has at most mostVariablePlots, and the problems of a page share pageVariablePlots.
	mostVariablePlots, pageVariablePlots = 12, 48
	// Likewise for the marks in a plot of calls.
	mostCallMarks, pageCallMarks = 2500, 30_000
)

// A content is what a report shows: the summary, and what it keeps of the journal.
type content struct {
	*results.Summary
	hasJournal bool
	hasBest    bool          // whether the best call's folder lies beside the page
	samples    []callSamples // by problem
	usage      *usage
}

func newContent(s *results.Summary, hasJournal bool) *content {
	c := &content{Summary: s, hasJournal: hasJournal, usage: newUsage(s)}
	for i := range s.Problems {
		plots := min(mostVariablePlots, pageVariablePlots/len(s.Problems))
		c.samples = append(c.samples, newCallSamples(&s.Problems[i].Description, plots))
	}
	return c
}

func (c *content) add(call *store.Call) {
	result := callOutcome(&c.Problems[call.Problem].Description, call)
	c.usage.addCall(call, result)
	c.samples[call.Problem].add(call, result)
}

// marksPerPlot shares the page's marks among the plots of calls.
func (c *content) marksPerPlot() int {
	const least = 100
	plots := 0
	for i := range c.samples {
		if len(c.samples[i].costs) > 0 {
			plots += 1 + len(c.samples[i].variables)
		}
	}
	return min(mostCallMarks, max(pageCallMarks/max(plots, 1), least))
}
