package report

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// writeCSV writes a row for each finished run.
func writeCSV(w io.Writer, s *results.Summary) error {
	header := newCSVHeader("problem", "run", "cost", "feasible", "violation", "iterations", "evaluations",
		"failures", "stop", "rank", "seconds", "started", "ended")
	variables, constraints := make([][]int, len(s.Problems)), make([][]int, len(s.Problems))
	for i := range s.Problems {
		variables[i], constraints[i] = header.add(&s.Problems[i].Description)
	}
	out := csv.NewWriter(w)
	if err := out.Write(header.names); err != nil {
		return err
	}
	row := make([]string, len(header.names))
	for i := range s.Problems {
		name := csvText(s.Problems[i].Name)
		for _, r := range s.Problems[i].Runs {
			clear(row)
			copy(row, []string{
				name, strconv.Itoa(r.Run), csvNumber(r.Cost), strconv.FormatBool(r.Feasible), csvNumber(r.Violation),
				strconv.FormatInt(r.Iterations, 10), strconv.FormatInt(r.Evaluations, 10),
				strconv.FormatInt(r.Failures, 10), csvText(string(r.Stop)), strconv.Itoa(r.Rank),
				csvNumber(r.Seconds), csvNumber(r.Started), csvNumber(r.Ended),
			})
			fillColumns(row, variables[i], r.X)
			fillColumns(row, constraints[i], r.Constraints)
			if err := out.Write(row); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

func fillColumns(row []string, columns []int, values []results.Float) {
	for j := range min(len(columns), len(values)) {
		row[columns[j]] = csvNumber(values[j])
	}
}

// A csvHeader gives each name one column, which problems share.
type csvHeader struct {
	names   []string
	columns map[string]int
	fixed   int // how many columns come before the variables
}

func newCSVHeader(fixed ...string) *csvHeader {
	h := &csvHeader{columns: map[string]int{}, fixed: len(fixed)}
	for _, name := range fixed {
		h.column(name)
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

// add returns the columns of a problem's variables and constraints. A name that is taken gets a number.
func (h *csvHeader) add(d *results.Description) (variables, constraints []int) {
	taken, repeats := map[int]bool{}, map[string]int{}
	claim := func(name string) int {
		name = csvText(name)
		column := h.column(name)
		for column < h.fixed || taken[column] {
			repeats[name]++
			column = h.column(name + "_" + strconv.Itoa(repeats[name]+1))
		}
		taken[column] = true
		return column
	}
	for _, name := range d.Variables {
		variables = append(variables, claim(name))
	}
	for _, c := range d.Constraints {
		constraints = append(constraints, claim(c.Name))
	}
	return variables, constraints
}

// csvText puts an apostrophe before whatever a spreadsheet would take for a formula. That includes
// text after a semicolon, where spreadsheets in many countries begin a new cell.
func csvText(text string) string {
	parts := strings.Split(display.Text(text), ";")
	for i, part := range parts {
		if strings.IndexAny(strings.TrimLeft(part, ` "`), "=+-@＝＋－＠") == 0 {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}

// csvNumber leaves a number that is not finite empty: a spreadsheet takes -Inf for a formula.
func csvNumber[F ~float64](value F) string {
	if v := float64(value); !math.IsNaN(v) && !math.IsInf(v, 0) {
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	return ""
}
