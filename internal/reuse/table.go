package reuse

import (
	"fmt"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/internal/table"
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
	outputs, status, problem, number := []int{find("cost")}, find("status"), find("problem"), find("evaluation")
	for _, c := range t.stored.Constraints[:t.called()-1] {
		if outputs = append(outputs, find(c.Name)); find(c.Name) < 0 && outputs[0] >= 0 && t.objective.Formula == nil {
			warn(fmt.Sprintf("%s has no column %q, so its points can only be starts, and are called again", path, c.Name))
		}
	}
	if outputs[0] < 0 && len(rows.Header) > len(variables) && t.objective.Formula == nil {
		warn(fmt.Sprintf("%s has no column \"cost\", so its points can only be starts, and are called again", path))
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
			if values[i], err = rows.Number(at); err != nil {
				return nil, err
			}
			if i < len(variables) && !search.Finite(values[i]) {
				return nil, rows.Errorf("it has no value for %s", t.stored.Variables[i])
			}
		}
		points = append(points, t.point(values[:len(variables):len(variables)], values[len(variables):], false))
	}
}

// column finds a variable. Our own files add _2 to one that is named like a fixed column, such as cost.
func column(rows *table.Table, name string, t *target) int {
	if renamed := name + "_2"; rows.Column(renamed) >= 0 && !slices.Contains(t.stored.Variables, renamed) {
		return rows.Column(renamed)
	}
	return rows.Column(name)
}
