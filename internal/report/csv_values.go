package report

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A part is one of the lists of numbers that belong to a point.
type part int

const (
	noPart part = iota // it is empty, and fills another problem's column
	variablePart
	outputPart
	constraintPart
	sidePart // left and right for each constraint
	parts    // how many there are
)

// A csvValue says where a column's cells come from.
type csvValue struct {
	part    part
	index   int
	choices []string // of a variable that has any, ready for a cell
}

// csvValues lists a problem's columns. Variables and constraints come first, so that they keep their
// names when an output has the same.
func csvValues(d *results.Description) (names []string, values []csvValue) {
	add := func(name string, v csvValue) { names, values = append(names, name), append(values, v) }
	for j, name := range d.Variables {
		v := csvValue{part: variablePart, index: j}
		for _, choice := range d.Choices[name] {
			v.choices = append(v.choices, display.Cell(choice))
		}
		add(name, v)
	}
	for k, c := range d.Constraints {
		add(c.Name, csvValue{part: constraintPart, index: k})
	}
	for k, name := range d.Outputs {
		add(name, csvValue{part: outputPart, index: k})
	}
	for k, c := range d.Constraints {
		if display.Relation(d, k) != "" {
			add(c.Name+" (left)", csvValue{part: sidePart, index: 2 * k})
			add(c.Name+" (right)", csvValue{part: sidePart, index: 2*k + 1})
		}
	}
	return names, values
}

// writeValues adds the columns that problems share, for a point.
func writeValues[F ~float64](w *csvWriter, columns []csvValue, point [parts][]F) {
	for _, column := range columns {
		value := math.NaN()
		if values := point[column.part]; column.index < len(values) {
			value = float64(values[column.index])
		}
		if name, isChoice := results.Choice(column.choices, value); isChoice {
			w.cells(name)
		} else {
			w.numbers(value)
		}
	}
}
