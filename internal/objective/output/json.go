package output

import (
	"bufio"
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

var keyPattern = regexp.MustCompile(`^(?:[^.[\]]+|\[[1-9]\d*])(?:\.[^.[\]]+|\[[1-9]\d*])*$`)

const deepestNesting = 1000

// A document is walked by hand, since encoding/json refuses Python's NaN and holds each string whole.
type document struct {
	text   *bufio.Reader
	word   []byte
	values []float64
	found
}

// found is what stands at the key.
type found struct {
	present bool
	count   int
	// other is the first thing there that is not a number.
	other string
}

// readKey reads from the last whole document that has the key.
func (s *source) readKey(key string, values []float64) error {
	d := document{text: s.stream(0), values: make([]float64, len(values))}
	path := key
	if key[0] != '[' {
		path = "." + key
	}
	var last found
	broken := false
	for c := d.peek(); c != 0; c = d.peek() {
		if c != '{' && c != '[' {
			_, _ = d.text.Discard(1)
			continue
		}
		d.found = found{}
		if whole := d.walk(path, true, 0); d.present {
			if broken = !whole; whole {
				last = d.found
				copy(values, d.values)
			}
		}
	}
	switch {
	case broken:
		return s.errorf("the JSON around key %q in %s is damaged or cut short; %s", key, s.name, s.nearest(""))
	case !last.present:
		return s.errorf("%s has no JSON with the key %q; %s", s.name, key, s.nearest(key[strings.LastIndex(key, ".")+1:]))
	case last.other != "":
		return s.errorf("key %q in %s holds %s, which is not a number", key, s.name, last.other)
	case last.count != len(values):
		return s.errorf("key %q in %s holds %d numbers, not %d; set count, or pick one as in %s", key, s.name,
			last.count, len(values), quote(key+"[1]"))
	}
	return s.err
}

// peek returns the next byte that is not white space, or 0 at the end.
func (d *document) peek() byte {
	for {
		c, err := d.text.ReadByte()
		if err != nil {
			return 0
		}
		if c > ' ' {
			_ = d.text.UnreadByte()
			return c
		}
	}
}

func (d *document) take(c byte) bool {
	if d.peek() != c {
		return false
	}
	_, _ = d.text.Discard(1)
	return true
}

// walk passes a value, and reports whether it is well formed. If the value is on the way to the key,
// path is what remains of that way.
func (d *document) walk(path string, onTheWay bool, depth int) bool {
	arrived := onTheWay && path == ""
	d.present = d.present || arrived
	switch {
	case depth > deepestNesting:
		return false
	case d.take('{'):
		if arrived {
			d.other = "an object"
		}
		return d.members(path, onTheWay && !arrived, depth)
	case d.take('['):
		for index := 1; !d.take(']'); index++ {
			rest, leads := "", arrived
			if onTheWay && !arrived {
				rest, leads = strings.CutPrefix(path, "["+strconv.Itoa(index)+"]")
			}
			if !d.walk(rest, leads, depth+1) || !d.take(',') && d.peek() != ']' {
				return false
			}
		}
		return true
	}
	if !d.scalar() {
		return false
	}
	if arrived {
		value, ok := textfile.ParseNumber(strings.TrimSpace(string(d.word)))
		if !ok && d.other == "" {
			d.other = quote(string(d.word))
		}
		if d.count < len(d.values) {
			d.values[d.count] = value
		}
		d.count++
	}
	return true
}

func (d *document) members(path string, onTheWay bool, depth int) bool {
	for !d.take('}') {
		if d.peek() != '"' || !d.scalar() || !d.take(':') {
			return false
		}
		rest, leads := "", false
		if onTheWay {
			// Matching by prefix lets a name hold dots.
			rest, leads = strings.CutPrefix(path, "."+string(d.word))
			leads = leads && (rest == "" || rest[0] == '.' || rest[0] == '[')
		}
		if leads && rest == "" {
			d.found = found{}
		}
		if !d.walk(rest, leads, depth+1) || !d.take(',') && d.peek() != '}' {
			return false
		}
	}
	return true
}

// scalar reads a string or a bare word into word.
func (d *document) scalar() bool {
	d.word = d.word[:0]
	quoted, escaped, hasEscape := d.take('"'), false, false
	for {
		c, err := d.text.ReadByte()
		switch {
		case err != nil || quoted && c == '\n':
			return false
		case !quoted && !isWordByte(c) && c != '.' && c != '-' && c != '+':
			_ = d.text.UnreadByte()
			return len(d.word) > 0
		case c == '"' && !escaped:
			var plain string
			if hasEscape && json.Unmarshal(fmt.Appendf(nil, `"%s"`, d.word), &plain) == nil {
				d.word = append(d.word[:0], plain...)
			}
			return true
		}
		escaped = c == '\\' && !escaped
		hasEscape = hasEscape || escaped
		if len(d.word) < longestWord {
			d.word = append(d.word, c)
		}
	}
}
