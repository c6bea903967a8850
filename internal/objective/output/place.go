package output

import (
	"fmt"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

// readWords reads the numbers that follow start, or that Line and Field place from there.
func (s *source) readWords(r Reader, start int64, values []float64) error {
	w := words{text: s.stream(start)}
	if r.Line > 0 || r.Field > 0 {
		return s.readLines(r, &w, values)
	}
	// What is left of a word, such as the 1 of R1 or the (2) of v(2), is no number.
	if edge := s.bytes(nil, start-1, start+1); start > 0 && len(edge) == 2 && isWordByte(edge[0]) &&
		(isWordByte(edge[1]) || edge[1] == '(') {
		w.next("=:", true)
	}
	where := ""
	if r.After != "" {
		where = fmt.Sprintf(" after the last %q", r.After)
	}
	got, err := w.numbers(values)
	start -= int64(len(r.After))
	switch {
	case err != nil:
		return s.errorf("in %s%s, %w: %s", s.name, where, err, s.textAt(start))
	case got == len(values):
		return s.err
	case r.After == "":
		return s.errorf("%s has %s; %s", s.name, tooFew(got, len(values)), s.nearest(""))
	}
	return s.errorf("%s has %s%s: %s", s.name, tooFew(got, len(values)), where, s.textAt(start))
}

func (s *source) readLines(r Reader, w *words, values []float64) error {
	first, below := max(r.Line, 1)-1, ""
	if r.After != "" {
		first, below = r.Line, fmt.Sprintf(" below the last %q", r.After)
	}
	where := func(lines int) string {
		switch {
		case r.After == "":
			lines++
		case lines == 0:
			return fmt.Sprintf("the rest of the line after the last %q in %s", r.After, s.name)
		}
		return fmt.Sprintf("line %d%s in %s", lines, below, s.name)
	}
	for i := range values {
		for w.lines-i < first {
			if !w.skipLine() {
				return s.errorf("there is no %s; %s", where(first+i), s.nearest(""))
			}
		}
		line := quote(string(w.restOfLine()))
		if r.Field == 0 {
			return s.readFromLine(w, where(first), values)
		}
		word := ""
		for field := range r.Field {
			if word = w.next(betweenFields, true); word == "" {
				return s.errorf("%s has no field %d, only %d: %s", where(w.lines), r.Field, field, line)
			}
		}
		value, rest, ok := cutNumber(word)
		switch {
		case isOverflow(word):
			return s.errorf("in field %d of %s, %w: %s", r.Field, where(w.lines), errOverflow, line)
		case !ok || rest != "":
			return s.errorf("field %d of %s is %s, which is not a number: %s", r.Field, where(w.lines), quote(word), line)
		}
		values[i] = value
	}
	return s.err
}

// readFromLine reads numbers, of which the first must be on the current line.
func (s *source) readFromLine(w *words, where string, values []float64) error {
	line := string(w.restOfLine())
	alone := words{text: textfile.Stream(strings.NewReader(line))}
	got, err := alone.numbers(values[:1])
	if got > 0 {
		got, err = w.numbers(values)
	}
	if err != nil {
		return s.errorf("in %s, %w: %s", where, err, quote(line))
	}
	if got < len(values) {
		return s.errorf("%s has %s: %s", where, tooFew(got, len(values)), quote(line))
	}
	return s.err
}
