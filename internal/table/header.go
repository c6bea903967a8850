package table

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

// nearestLines is how far down a line may be that an error shows as the nearest thing to a header.
const nearestLines = 20

// Read reads a stream up to the header, which is the first line that has all the wanted columns. Commas,
// semicolons, tabs or runs of spaces separate them. Errors call the stream by name.
func Read(r io.Reader, name string, wanted []string) (*Table, error) {
	t := &Table{name: name, wanted: wanted, text: textfile.Stream(r)}
	nearest, missing := "", wanted
	for {
		if more, err := t.readLine(); err != nil {
			return nil, err
		} else if !more {
			break
		}
		if t.TakeHeader() {
			return t, nil
		}
		if t.lineNumber > nearestLines || strings.TrimSpace(t.line) == "" {
			continue
		}
		for _, separator := range separators {
			if lacks := t.lacks(split(t.line, separator)); len(lacks) > 0 && (len(lacks) < len(missing) || nearest == "") {
				missing, nearest = lacks, t.line
			}
		}
	}
	if nearest == "" {
		return nil, fmt.Errorf("%s is empty", name)
	}
	return nil, fmt.Errorf("%s has no column %q; the nearest thing to a header is %.200q", name, missing[0], nearest)
}

// TakeHeader makes the current line the header if it has the wanted columns, and reports whether it has.
func (t *Table) TakeHeader() bool {
	if len(t.wanted) > 0 && !strings.Contains(t.line, `"`) &&
		!strings.Contains(strings.ToLower(t.line), strings.ToLower(t.wanted[0])) {
		return false
	}
	for _, separator := range separators {
		header := split(t.line, separator)
		if len(t.lacks(header)) > 0 {
			// Programs often write their header as a comment.
			header = split(strings.TrimLeft(t.line, "#% "), separator)
		} else if separator == ' ' && len(header) > 0 && strings.Trim(header[0], "#%") == "" {
			header = header[1:]
		}
		// A line that is one column has yet to show its separator.
		if len(t.lacks(header)) > 0 || len(header) < 2 && separator != ';' || separator == ' ' && !t.rowsHave(len(header)) {
			continue
		}
		t.Header, t.separator = header, separator
		return true
	}
	return false
}

func (t *Table) lacks(header []string) []string {
	candidate := Table{Header: header}
	return slices.DeleteFunc(slices.Clone(t.wanted), func(name string) bool { return candidate.Column(name) >= 0 })
}

// rowsHave reports whether the next line with a number has so many words, which tells a header from a
// sentence that mentions a column. Rules and units may stand between, but no other header.
func (t *Table) rowsHave(words int) bool {
	ahead, _ := t.text.Peek(min(1024+64*words, t.text.Size()))
	for line := range bytes.Lines(ahead) {
		if len(line) > t.text.Size()/2 {
			return true
		}
		cells := split(string(line), ' ')
		if numbers, _ := countNumbers(cells); numbers > 0 {
			return len(cells) == words
		}
		if len(t.lacks(cells)) == 0 {
			return false
		}
	}
	return false
}
