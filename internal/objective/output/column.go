package output

import (
	"fmt"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/table"
)

// readColumn reads a column's last row, or all its rows if there is a Count.
func (s *source) readColumn(r Reader, start int64, values []float64) error {
	name := s.name
	if r.After != "" {
		// The text may be part of the header.
		before := string(s.bytes(nil, start-longestMatch, start))
		start -= int64(len(before) - strings.LastIndexAny(before, "\r\n") - 1)
		name = fmt.Sprintf("%s from the last %q", name, r.After)
	}
	t, err := table.Read(s.from(start), name, []string{r.Column})
	if err != nil {
		return s.errorf("%s has no column %q; %s", name, r.Column, s.nearest(r.Column))
	}
	rows := rows{Table: t, name: r.Column, column: t.Column(r.Column)}
	var fault error
	for {
		if more, err := rows.next(); err != nil {
			return s.errorf("%w", err)
		} else if !more {
			break
		}
		var value float64
		if value, fault = rows.value(); fault != nil && r.Count > 0 {
			break
		}
		values[min(rows.count, len(values))-1] = value
	}
	switch {
	case fault != nil:
		return s.errorf("%w", fault)
	case rows.count == 0:
		return s.errorf("column %q of %s has no rows; %s", r.Column, name, s.nearest(""))
	case r.Count > 0 && rows.count != r.Count:
		return s.errorf("column %q of %s has %d rows, and count is %d; %s", r.Column, name, rows.count, r.Count, s.nearest(""))
	}
	return s.err
}

// rows tells a table's rows from the text that a program prints among and below them.
type rows struct {
	*table.Table
	name          string
	column, count int
	// labelled says that the first row starts with a word, and not with a number.
	labelled bool
	// An empty line and then text end the table, until its header comes again as on a new page.
	afterGap, ended bool
}

func (r *rows) next() (bool, error) {
	for {
		if more, err := r.NextLine(); !more {
			return false, err
		}
		numbers, filled := r.Numbers()
		switch {
		case filled == 0:
			r.afterGap = r.count > 0
		case !r.ended && r.isRow(numbers, filled):
			if r.count == 0 {
				r.labelled = !r.startsWithNumber()
			}
			r.count++
			r.afterGap = false
			return true, nil
		case numbers == 0 && r.TakeHeader():
			r.column, r.afterGap, r.ended = r.Column(r.name), false, false
		case r.afterGap && !r.IsComment():
			r.ended = true
		}
	}
}

func (r *rows) startsWithNumber() bool {
	_, _, ok := cutNumber(r.Text(0))
	return ok || isOverflow(r.Text(0))
}

// isRow also takes a damaged row for one, so that it is reported and not passed over.
func (r *rows) isRow(numbers, filled int) bool {
	switch {
	case numbers == 0 || r.IsComment() || filled == 1 && len(r.Header) > 1 && isOverflow(r.Text(0)):
		return false
	case !r.Spaced() && r.Cells() == len(r.Header):
		return true
	case r.startsWithNumber():
		return 2*numbers > filled || filled == len(r.Header)
	}
	return (r.count == 0 || r.labelled) && r.Cells() == len(r.Header)
}

func (r *rows) value() (float64, error) {
	_, filled := r.Numbers()
	switch cell := r.Text(r.column); {
	case filled > len(r.Header) || r.Spaced() && filled != len(r.Header):
		return 0, r.Errorf("it has %d values, and the header %d: %s", filled, len(r.Header), quote(r.Line()))
	case cell == "":
		return 0, r.Errorf("column %q is empty: %s", r.name, quote(r.Line()))
	case isOverflow(cell):
		return 0, r.Errorf("in column %q, %v: %s", r.name, errOverflow, quote(r.Line()))
	}
	return r.Number(r.column)
}
