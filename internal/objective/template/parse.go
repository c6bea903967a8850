package template

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

const otherMarkers = `if the file has such signs of its own, choose others, as in markers = ["<<", ">>"]`

func (s *Set) add(source Source, markers [2]string) error {
	f := file{wide: textfile.Wide(source.Data)}
	text := string(source.Data)
	if f.wide != nil {
		// Only text that comes back to the same bytes can be filled in without harm.
		decoded, _ := f.wide.NewDecoder().Bytes(source.Data)
		if back, _ := f.wide.NewEncoder().Bytes(decoded); !bytes.Equal(back, source.Data) {
			return fmt.Errorf("%s is damaged UTF-16 or UTF-32; save it as UTF-8", source.Name)
		}
		text = string(decoded)
	}
	legacy, line, cure := !utf8.ValidString(text), 1, otherMarkers
	marker, text := cutPESTLine(text)
	if marker != "" {
		markers, line = [2]string{marker, marker}, 2
		cure = "in a PEST template the markers of line 1 may stand only around a name"
	}
	for {
		before, rest, found := strings.Cut(text, markers[0])
		f.texts = append(f.texts, before)
		if !found {
			s.files = append(s.files, f)
			return nil
		}
		line += strings.Count(textfile.UnixLines(before), "\n")
		p := place{Field: Field{Template: source.Name, Line: line, PEST: marker != ""}, legacy: legacy}
		inside, closed := cutField(rest, markers)
		p.written = markers[0] + inside
		if !closed {
			return p.errorf("it has no closing %s on its line; %s", markers[1], cure)
		}
		p.written += markers[1]
		if err := p.read(inside); err != nil {
			return p.errorf("%w; %s", err, cure)
		}
		if legacy && !isASCII(inside) {
			return p.errorf("it is not ASCII, and the template is not Unicode; save the template as UTF-8")
		}
		s.places = append(s.places, p)
		text = rest[len(inside)+len(markers[1]):]
	}
}

// cutField returns what stands before the closing marker. A marker within a formula's quotes or brackets
// does not count, unless there is no other.
func cutField(text string, markers [2]string) (inside string, closed bool) {
	for at := range outermost(text) {
		if strings.HasPrefix(text[at:], markers[1]) {
			return text[:at], true
		}
		if strings.HasPrefix(text[at:], markers[0]) {
			return text[:at], false
		}
	}
	if end := strings.IndexAny(text, "\r\n"); end >= 0 {
		text = text[:end]
	}
	inside, _, closed = strings.Cut(text, markers[1])
	return inside, closed
}

// outermost yields the places in the first line of text that are within neither quotes nor brackets.
func outermost(text string) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		depth, quote := 0, byte(0)
		for at := 0; at < len(text) && text[at] != '\n' && text[at] != '\r'; at++ {
			if depth == 0 && quote == 0 && !yield(at) {
				return
			}
			switch c := text[at]; {
			case quote != 0:
				if c == quote {
					quote = 0
				}
			case c == '"' || c == '\'':
				quote = c
			case c == '(' || c == '[':
				depth++
			case (c == ')' || c == ']') && depth > 0:
				depth--
			}
		}
	}
}

// read takes the formula and the format from what stands between the markers.
func (p *place) read(inside string) (err error) {
	if p.PEST {
		width := utf8.RuneCountInString(p.written)
		p.format = format{width: width, room: width}
	} else if colon := formatColon(inside); colon >= 0 {
		p.format, err = parseFormat(inside[colon+1:])
		inside = inside[:colon]
	}
	if p.Formula = strings.TrimSpace(inside); p.Formula == "" {
		return errors.New("it is empty")
	}
	return err
}

// formatColon finds the first outermost colon that answers no question mark, or returns -1.
func formatColon(inside string) int {
	questions := 0
	for at := range outermost(inside) {
		switch inside[at] {
		case '?':
			questions++
		case ':':
			if questions == 0 {
				return at
			}
			questions--
		}
	}
	return -1
}
