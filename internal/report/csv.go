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
	// sources has for each problem where the columns after the fixed ones come from.
	sources [][]csvValue
}

// newCSVHeader puts the variables and the named outputs after the fixed columns, and then the constraints.
func newCSVHeader(s *results.Summary, fixed ...string) *csvHeader {
	h := &csvHeader{columns: map[string]int{}, fixed: len(fixed)}
	for _, name := range fixed {
		h.column(name)
	}
	values, claimed := make([][]csvValue, len(s.Problems)), make([][]int, len(s.Problems))
	var order []int // of the columns as they were claimed
	place := map[int]int{}
	for i := range s.Problems {
		var names []string
		names, values[i] = csvValues(&s.Problems[i].Description)
		claimed[i] = h.claim(names, h.fixed)
		for p := range parts {
			for j, column := range claimed[i] {
				if _, placed := place[column]; !placed && values[i][j].part == p {
					place[column], order = len(order), append(order, column)
				}
			}
		}
	}
	names := slices.Clone(h.names)
	for at, column := range order {
		h.names[h.fixed+at], h.columns[names[column]] = names[column], h.fixed+at
	}
	for i, columns := range claimed {
		sources := make([]csvValue, len(order))
		for j, column := range columns {
			sources[place[column]] = values[i][j]
		}
		h.sources = append(h.sources, sources)
	}
	return h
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
		name = display.Cell(name)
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
