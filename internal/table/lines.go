package table

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// separators are tried in this order. The space stands for any run of white space.
const separators = ",;\t "

// longestLine bounds the memory that a line takes.
const longestLine = 4 << 20

// NextLine moves to the next line, whatever it holds, and reports false at the end.
func (t *Table) NextLine() (more bool, err error) {
	if more, err = t.readLine(); !more {
		return false, err
	}
	if len(t.line) >= longestLine {
		return false, t.Errorf("it is longer than %d MB", longestLine>>20)
	}
	t.row = split(t.line, t.separator)
	return true, nil
}

// Cells returns how many cells the line has, empty ones too.
func (t *Table) Cells() int { return len(t.row) }

// Spaced reports whether runs of spaces separate the columns, so that no cell can be empty.
func (t *Table) Spaced() bool { return t.separator == ' ' }

// Line returns the line as it was written.
func (t *Table) Line() string { return t.line }

var (
	opensQuote  = regexp.MustCompile(`(^|[,;\t]) *"([^"]|"")*$`)
	closesQuote = regexp.MustCompile(`^([^"]|"")*"([,;\t\n]|$)`)
)

// readLine reads a line, or several if a quoted cell spans them. A banner's stray quote joins none.
func (t *Table) readLine() (more bool, err error) {
	var line []byte
	for {
		part, err := t.text.ReadSlice('\n')
		line = append(line, part[:min(len(part), longestLine+1-len(line))]...)
		if errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return false, fmt.Errorf("%s: %w", t.name, err)
		}
		if len(line) == 0 {
			return false, nil
		}
		t.lineNumber++
		t.line = strings.TrimSuffix(string(line), "\n")
		if err != nil || len(line) > longestLine || strings.Count(t.line, `"`)%2 == 0 || !opensQuote.Match(line) {
			return true, nil
		}
		if ahead, _ := t.text.Peek(4096); !closesQuote.Match(ahead) {
			return true, nil
		}
	}
}

func split(line string, separator rune) []string {
	switch quoted := strings.Contains(line, `"`); {
	case !quoted && separator == ' ':
		return strings.Fields(line)
	case !quoted:
		return strings.Split(line, string(separator))
	case separator == ' ':
		line = strings.Join(strings.Fields(line), " ")
	}
	reader := csv.NewReader(strings.NewReader(line))
	reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, true, separator != '\t'
	cells, _ := reader.Read() // With lazy quotes, any text is a row.
	return cells
}
