package report

import (
	"io"
	"slices"
	"strconv"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// writeRuns writes runs.csv, a row for each finished run.
func writeRuns(out io.Writer, s *results.Summary) error {
	header := newCSVHeader(s, "problem", "run", "cost", "feasible", "violation", "iterations", "evaluations",
		"failures", "stop", "rank", "seconds", "started", "ended")
	// These come last and give way to a variable's name, so that no script finds a column changed.
	header.claim([]string{"calls"}, len(header.names))
	noisy := slices.ContainsFunc(s.Problems, func(p results.Problem) bool {
		return slices.ContainsFunc(p.Runs, func(r results.Run) bool { return r.CostError != nil })
	})
	if noisy {
		header.claim([]string{"cost_error"}, len(header.names))
	}
	w := csvWriter{out: out}
	w.cells(header.names...)
	w.endRow()
	for i := range s.Problems {
		p := &s.Problems[i]
		name := display.Cell(p.Name)
		for _, r := range p.Runs {
			w.cells(name, strconv.Itoa(r.Run))
			w.numbers(float64(r.Cost))
			w.cells(strconv.FormatBool(r.Feasible))
			w.numbers(float64(r.Violation))
			w.counts(r.Iterations, r.Evaluations, r.Failures)
			w.cells(display.Cell(string(r.Stop)), strconv.Itoa(r.Rank))
			w.numbers(r.Seconds, r.Started, r.Ended)
			var sides []results.Float
			for _, pair := range r.Sides {
				sides = append(sides, pair[:]...)
			}
			writeValues(&w, header.sources[i], [parts][]results.Float{
				variablePart: r.X, outputPart: r.Outputs.Values, constraintPart: r.Constraints, sidePart: sides,
			})
			if countsCalls(s, &r) {
				w.counts(r.Calls)
			} else {
				w.cells("")
			}
			if r.CostError != nil {
				w.numbers(*r.CostError)
			} else if noisy {
				w.cells("")
			}
			w.endRow()
		}
	}
	return w.err
}
