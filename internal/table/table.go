// Package table reads a table of numbers that a person, a spreadsheet or a program has saved as text.
package table

import (
	"bufio"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

// A Table is read a row at a time.
type Table struct {
	Header    []string
	name      string
	wanted    []string
	separator rune
	text      *bufio.Reader
	// line is the row as it was written, and ends on the line of this number.
	line       string
	lineNumber int
	row        []string
}

// Open reads a file that a person has saved, up to the header. Unlike Read, it refuses what is not text.
func Open(path string, wanted []string) (*Table, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s %w", path, err)
	}
	return Read(strings.NewReader(text), path, wanted)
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
		if more, err = t.NextLine(); !more {
			return false, err
		}
		filled := len(t.row)
		for filled > 0 && t.Text(filled-1) == "" {
			filled--
		}
		switch {
		case filled == 0 || t.IsComment():
		case filled > len(t.Header):
			return false, t.Errorf("it has %d values, and the header %d; a comma in a number needs quotes, "+
				"or semicolons between the columns", filled, len(t.Header))
		default:
			return true, nil
		}
	}
}

// spreadsheetError matches the likes of #DIV/0! and #N/A.
var spreadsheetError = regexp.MustCompile(`^#([A-Z/0]+[!?]|N/A)$`)

// IsComment reports whether the line starts with a # that is not a spreadsheet's error.
func (t *Table) IsComment() bool {
	return strings.HasPrefix(t.Text(0), "#") && !spreadsheetError.MatchString(t.Text(0))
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

var localSigns = strings.NewReplacer(",", ".", "\u2212", "-")

// Numbers counts the row's cells that are not empty, and those of them that are numbers or the
// asterisks of one that was too wide for Fortran.
func (t *Table) Numbers() (numbers, filled int) { return countNumbers(t.row) }

func countNumbers(cells []string) (numbers, filled int) {
	for _, cell := range cells {
		if cell = strings.TrimSpace(cell); cell == "" {
			continue
		}
		filled++
		if _, ok := textfile.ParseNumber(cell); ok || strings.Trim(cell, "*") == "" {
			numbers++
		} else if _, ok := textfile.ParseNumber(localSigns.Replace(cell)); ok {
			numbers++
		}
	}
	return numbers, filled
}

// Number returns a cell of the row, or NaN if it is empty.
func (t *Table) Number(column int) (float64, error) {
	text := t.Text(column)
	if text == "" {
		return math.NaN(), nil
	}
	if number, ok := textfile.ParseNumber(text); ok {
		return number, nil
	}
	name := strings.TrimSpace(t.Header[column])
	if t.separator != ';' && thousands.MatchString(text) {
		return 0, t.Errorf("%s is %q, which may be a fraction or thousands; write it with a point, or with no comma", name, text)
	}
	number, ok := textfile.ParseNumber(localSigns.Replace(text))
	if !ok {
		return 0, t.Errorf("%s is %.40q, which is not a number", name, text)
	}
	return number, nil
}

// Errorf returns an error that names the row's line.
func (t *Table) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s, line %d: %s", t.name, t.lineNumber, fmt.Sprintf(format, args...))
}
