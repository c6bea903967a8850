package report

import (
	"io"
	"iter"
	"slices"
	"strconv"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// writeCalls writes evaluations.csv, a row for each call. It goes through all the calls even if
// writing fails, and shows each to visit, so that the journal is read only once.
func writeCalls(out io.Writer, s *results.Summary, calls iter.Seq[*store.Call], visit func(*store.Call)) error {
	before := []string{"problem", "run", "evaluation"}
	after := []string{"cost", "feasible", "status", "message", "rank", "started", "ended"}
	header := newCSVHeader(s, slices.Concat(before, after)...)
	w := csvWriter{out: out, infinities: true}
	w.cells(slices.Concat(before, header.names[header.fixed:], after)...)
	w.endRow()
	names := make([]string, len(s.Problems))
	for i := range names {
		names[i] = display.Cell(s.Problems[i].Name)
	}
	for c := range calls {
		visit(c)
		w.cells(names[c.Problem])
		w.counts(int64(c.Run))
		if isCheck(c) {
			w.cells("")
		} else {
			w.counts(c.Evaluation)
		}
		d := &s.Problems[c.Problem].Description
		named := 1 + len(d.Constraints)
		writeValues(&w, header.sources[c.Problem], [parts][]float64{
			variablePart: c.X, outputPart: c.Outputs[named:], constraintPart: c.Outputs[1:named], sidePart: c.Sides,
		})
		w.numbers(c.Outputs[0])
		isFeasible := callOutcome(d, c) == feasible
		w.cells(strconv.FormatBool(isFeasible), c.Status.String(), display.Cell(c.Message))
		w.counts(int64(c.Rank))
		w.numbers(c.Started, c.Ended)
		w.endRow()
	}
	return w.err
}
