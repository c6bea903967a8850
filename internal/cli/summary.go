package cli

import (
	"bufio"
	"fmt"
	"io"
	"text/tabwriter"

	show "github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// print writes a value as JSON, or else as the text that write gives, with tabs lined up in columns.
func (a *app) print(asJSON bool, value any, write func(io.Writer)) error {
	if asJSON {
		return store.WriteJSON(a.stdout, value)
	}
	buffer := bufio.NewWriter(a.stdout)
	columns := tabwriter.NewWriter(buffer, 0, 0, 2, ' ', 0)
	write(columns)
	_ = columns.Flush() // the buffer keeps any error
	return buffer.Flush()
}

func (a *app) printSummary(s *results.Summary, asJSON bool) error {
	return a.print(asJSON, s, func(w io.Writer) { writeSummary(w, s) })
}

func writeSummary(w io.Writer, s *results.Summary) {
	fmt.Fprint(w, summaryTable(s.Problems).Lines())
	for i := range s.Problems {
		writeCaveats(w, &s.Problems[i])
	}
	if !s.Complete {
		writeNote(w, "Incomplete: %d of %s finished. The best counts unfinished runs too.",
			finishedRuns(s), plural(len(s.Problems)*s.Settings.Runs, "run"))
	}
	if p := &s.Problems[0]; len(s.Problems) == 1 && p.Best != nil {
		writeBest(w, p)
	}
}

func writeNote(w io.Writer, format string, values ...any) {
	fmt.Fprint(w, show.Wrap("", "  ", fmt.Sprintf(format, values...)))
}

func finishedRuns(s *results.Summary) (n int) {
	for i := range s.Problems {
		n += len(s.Problems[i].Runs)
	}
	return n
}

func writeCaveats(w io.Writer, p *results.Problem) {
	var blank, infeasible int
	var evaluations, calls, failures int64
	for i := range p.Runs {
		r := &p.Runs[i]
		evaluations, calls, failures = evaluations+r.Evaluations, calls+r.Calls, failures+r.Failures
		if len(r.X) == 0 {
			blank++
		} else if !r.Feasible {
			infeasible++
		}
	}
	const leftOut = "%s: %d of %s %s; the mean, median and std leave them out."
	if infeasible > 0 {
		writeNote(w, leftOut, p.Name, infeasible, plural(len(p.Runs), "run"), "ended infeasible")
	}
	if blank > 0 {
		writeNote(w, leftOut, p.Name, blank, plural(len(p.Runs), "run"), "found no value")
	}
	if calls < evaluations {
		writeNote(w, "%s: %s took %s; the other points were known or ruled out.",
			p.Name, plural(evaluations, "evaluation"), plural(calls, "call"))
	}
	if failures > 0 {
		writeNote(w, "%s: %s failed.", p.Name, plural(failures, "evaluation"))
	}
}
