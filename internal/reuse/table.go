package reuse

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
	"github.com/tlbo-mpi/tlbo-mpi/internal/table"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// readTable returns the rows of a CSV file, such as a job's own evaluations.csv or runs.csv.
func readTable(path string, t *target, warn func(string)) (points []store.Call, err error) {
	rows, err := table.Open(path, t.stored.Variables)
	if err != nil {
		return nil, err
	}
	var variables []int
	for _, name := range t.stored.Variables {
		variables = append(variables, column(rows, name, t))
	}
	find := func(name string) int { // a column that is not a variable's
		if at := rows.Column(name); !slices.Contains(variables, at) {
			return at
		}
		return -1
	}
	status, problem, number := find("status"), find("problem"), find("evaluation")
	var outputs []int
	for _, name := range t.wanted() {
		at := rows.Column(name)
		if len(t.Outputs) > 0 {
			at = column(rows, name, t)
		}
		if slices.Contains(variables, at) {
			at = -1
		}
		outputs = append(outputs, at)
	}
	if k := slices.Index(outputs, -1); k >= 0 && len(rows.Header) > len(variables) && t.objective.Formula == nil {
		warn(fmt.Sprintf("%s has no column %q, so the points that need it are called again", path, t.wanted()[k]))
	}
	for {
		if more, err := rows.Next(); !more {
			return points, err
		}
		// A failure in a table may have been an outage's, and a row with no number is a check for one.
		if state := rows.Text(status); state == "failed" || state == "timeout" || number >= 0 && state != "" && rows.Text(number) == "" ||
			!t.alone && problem >= 0 && rows.Text(problem) != t.Name {
			continue
		}
		values := make([]float64, len(variables)+len(outputs))
		for i, at := range slices.Concat(variables, outputs) {
			if i < len(variables) && t.Variables[i].Choices != nil {
				values[i], err = choice(rows, at, t.Variables[i])
			} else {
				values[i], err = rows.Number(at)
			}
			if err != nil {
				return nil, err
			}
			if i < len(variables) && !search.Finite(values[i]) {
				return nil, rows.Errorf("it has no value for %s", t.stored.Variables[i])
			}
		}
		points = append(points, t.point(values[:len(variables):len(variables)], values[len(variables):], false))
	}
}

// choice returns the number of the choice that a cell names.
func choice(rows *table.Table, at int, v tlbo.Variable) (float64, error) {
	text := rows.Text(at)
	k := slices.IndexFunc(v.Choices, func(c string) bool { return strings.TrimSpace(c) == text })
	if k < 0 { // our own files guard a name against spreadsheets
		k = slices.IndexFunc(v.Choices, func(c string) bool { return strings.TrimSpace(display.Cell(c)) == text })
	}
	if k >= 0 {
		return float64(k + 1), nil
	}
	return 0, rows.Errorf("%.60q is no choice of %s%s", text, v.Name, suggest.Hint(text, v.Choices))
}

// fixedColumns are those of runs.csv and evaluations.csv that keep their names against a user's.
var fixedColumns = strings.Fields("problem run evaluation cost feasible violation iterations evaluations failures " +
	"stop status message rank seconds started ended")

// column finds a variable or an output. Our own files add _2 to one that is named like a fixed column.
func column(rows *table.Table, name string, t *target) int {
	renamed := name + "_2"
	if slices.Contains(fixedColumns, name) && slices.Contains(rows.Header, renamed) &&
		!slices.Contains(t.stored.Variables, renamed) && !slices.Contains(t.Outputs, renamed) {
		return rows.Column(renamed)
	}
	return rows.Column(name)
}
