package report

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A csvHeader gives each name one column, which problems share.
type csvHeader struct {
	names   []string
	columns map[string]int
	fixed   int // how many columns, from the first, are the file's own
	// sources has for each problem, and each column after the fixed ones, the index of its value
	// among the variables and then the constraints. It is -1 for another problem's column.
	sources [][]int32
}

func newCSVHeader(s *results.Summary, fixed ...string) *csvHeader {
	h := &csvHeader{columns: map[string]int{}, fixed: len(fixed)}
	for _, name := range fixed {
		h.column(name)
	}
	claimed := make([][]int, len(s.Problems))
	for i := range s.Problems {
		claimed[i] = h.claim(valueNames(&s.Problems[i].Description), h.fixed)
	}
	for _, columns := range claimed {
		sources := slices.Repeat([]int32{-1}, len(h.names)-h.fixed)
		for j, column := range columns {
			sources[column-h.fixed] = int32(j)
		}
		h.sources = append(h.sources, sources)
	}
	return h
}

func valueNames(d *results.Description) []string {
	names := slices.Clone(d.Variables)
	for _, c := range d.Constraints {
		names = append(names, c.Name)
	}
	return names
}

func (h *csvHeader) column(name string) int {
	if _, known := h.columns[name]; !known {
		h.columns[name] = len(h.names)
		h.names = append(h.names, name)
	}
	return h.columns[name]
}

// claim returns a different column for each name, none before first. A name that is taken gets a number.
func (h *csvHeader) claim(names []string, first int) (columns []int) {
	taken, repeats := map[int]bool{}, map[string]int{}
	for _, name := range names {
		name = csvText(name)
		column := h.column(name)
		for column < first || taken[column] {
			repeats[name]++
			column = h.column(name + "_" + strconv.Itoa(repeats[name]+1))
		}
		taken[column] = true
		columns = append(columns, column)
	}
	return columns
}

// A csvWriter builds rows without allocating, which encoding/csv cannot, and keeps its first error.
type csvWriter struct {
	out io.Writer
	row []byte // each cell so far, and a comma after it
	err error
	// infinities is set if they are written as Inf and -Inf, and not left empty like NaN.
	infinities bool
}

// cells adds text that is known to be no formula.
func (w *csvWriter) cells(texts ...string) {
	for _, text := range texts {
		if strings.ContainsAny(text, `,"`) || strings.HasPrefix(text, " ") {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		w.row = append(append(w.row, text...), ',')
	}
}

func (w *csvWriter) counts(values ...int64) {
	for _, v := range values {
		w.row = append(strconv.AppendInt(w.row, v, 10), ',')
	}
}

func (w *csvWriter) numbers(values ...float64) {
	for _, v := range values {
		switch {
		case math.IsNaN(v), math.IsInf(v, 0) && !w.infinities:
		case math.IsInf(v, 1):
			w.row = append(w.row, "Inf"...) // a spreadsheet takes +Inf for a formula
		default:
			w.row = strconv.AppendFloat(w.row, v, 'g', -1, 64)
		}
		w.row = append(w.row, ',')
	}
}

func (w *csvWriter) endRow() {
	w.row[len(w.row)-1] = '\n'
	if w.err == nil {
		_, w.err = w.out.Write(w.row)
	}
	w.row = w.row[:0]
}

// writeValues adds the columns that problems share, for a point of a problem with so many variables.
func writeValues[F ~float64](w *csvWriter, sources []int32, variables int, x, constraints []F) {
	for _, source := range sources {
		values, j := x, int(source)
		if j >= variables {
			values, j = constraints, j-variables
		}
		if j >= 0 && j < len(values) {
			w.numbers(float64(values[j]))
		} else {
			w.cells("")
		}
	}
}

// csvText puts an apostrophe before whatever a spreadsheet would take for a formula. That includes
// text after a semicolon, where spreadsheets in many countries begin a new cell.
func csvText(text string) string {
	if text == "" {
		return "" // as in most rows of evaluations.csv
	}
	parts := strings.Split(display.Text(text), ";")
	for i, part := range parts {
		if strings.IndexAny(strings.TrimLeft(part, ` "`), "=+-@＝＋－＠") == 0 {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
