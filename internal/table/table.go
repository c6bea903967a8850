// Package table reads a table of numbers that a person or a spreadsheet has saved as text.
package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

// A Table is read a row at a time.
type Table struct {
	Header []string
	path   string
	reader *csv.Reader
	row    []string
}

// headerLines is how far down a header is looked for.
const headerLines = 20

// Open reads up to the header, which is the first line that has all the wanted columns. Commas, semicolons
// or tabs separate them.
func Open(path string, wanted []string) (*Table, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s %w", path, err)
	}
	var nearest []string
	missing := wanted
	for _, separator := range ",;\t" {
		t := &Table{path: path, reader: csv.NewReader(strings.NewReader(strings.TrimPrefix(text, "\ufeff")))}
		t.reader.Comma, t.reader.FieldsPerRecord, t.reader.LazyQuotes = separator, -1, true
		t.reader.TrimLeadingSpace = separator != '\t'
		for range headerLines {
			if t.Header, err = t.reader.Read(); err != nil {
				break
			}
			lacks := slices.DeleteFunc(slices.Clone(wanted), func(name string) bool { return t.Column(name) >= 0 })
			// A line that is one column has yet to show its separator.
			if len(lacks) == 0 && (len(t.Header) > 1 || separator == ';') {
				return t, nil
			}
			if len(lacks) > 0 && (len(lacks) < len(missing) || nearest == nil) {
				missing, nearest = lacks, t.Header
			}
		}
	}
	if nearest == nil {
		return nil, fmt.Errorf("%s is empty", path)
	}
	return nil, fmt.Errorf("%s has no column %q; the nearest thing to a header is %.200q", path, missing[0],
		strings.Join(nearest, ","))
}

// Column returns the place of a name in the header, or -1. Case matters only if it tells two columns apart.
func (t *Table) Column(name string) int {
	// An apostrophe keeps a spreadsheet from taking a name for a formula.
	plain := func(h string) string { return strings.TrimPrefix(strings.TrimSpace(h), "'") }
	if at := slices.IndexFunc(t.Header, func(h string) bool { return plain(h) == name }); at >= 0 {
		return at
	}
	return slices.IndexFunc(t.Header, func(h string) bool { return strings.EqualFold(plain(h), name) })
}

// Next moves to the next row that is neither empty nor a comment, and reports false at the end.
func (t *Table) Next() (more bool, err error) {
	for {
		if t.row, err = t.reader.Read(); errors.Is(err, io.EOF) {
			return false, nil
		} else if err != nil {
			return false, fmt.Errorf("%s: %w", t.path, err)
		}
		filled := len(t.row)
		for filled > 0 && t.Text(filled-1) == "" {
			filled--
		}
		switch {
		case filled == 0 || strings.HasPrefix(t.row[0], "#"):
		case filled > len(t.Header):
			return false, t.Errorf("it has %d values, and the header %d; a comma in a number needs quotes, "+
				"or semicolons between the columns", filled, len(t.Header))
		default:
			return true, nil
		}
	}
}

// Text returns a cell of the row, which is empty for column -1.
func (t *Table) Text(column int) string {
	if column < 0 || column >= len(t.row) {
		return ""
	}
	return strings.TrimSpace(t.row[column])
}

// thousands matches a number in which a comma may group digits as well as start the fraction.
var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)

// Number returns a cell of the row, or NaN if it is empty.
func (t *Table) Number(column int) (float64, error) {
	text := t.Text(column)
	if text == "" || strings.EqualFold(text, "NA") {
		return math.NaN(), nil
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		return number, nil
	}
	name := strings.TrimSpace(t.Header[column])
	if t.reader.Comma != ';' && thousands.MatchString(text) {
		return 0, t.Errorf("%s is %q, which may be a fraction or thousands; write it with a point, or with no comma", name, text)
	}
	number, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "\u2212", "-", "D", "e", "d", "e").Replace(text), 64)
	if err != nil {
		return 0, t.Errorf("%s is %.40q, which is not a number", name, text)
	}
	return number, nil
}

// Errorf returns an error that names the row's line.
func (t *Table) Errorf(format string, args ...any) error {
	line, _ := t.reader.FieldPos(0)
	return fmt.Errorf("%s, line %d: %s", t.path, line, fmt.Sprintf(format, args...))
}
