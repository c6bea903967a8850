package output

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

// shownBytes is how much of a file an error shows.
const shownBytes = 100

// quote shows the start of some text on one line, with nothing that could drive a terminal.
func quote(text string) string {
	text = strings.Join(strings.Fields(text), " ")
	if len(text) > shownBytes {
		text = strings.ToValidUTF8(text[:shownBytes], "") + "..."
	}
	return strconv.Quote(text)
}

// errorf describes a missing value, unless a fault of the disk is the cause.
func (s *source) errorf(format string, args ...any) error {
	if s.err != nil {
		return s.err
	}
	return fmt.Errorf(format, args...)
}

// textAt shows what the file has from start.
func (s *source) textAt(start int64) string { return quote(string(s.bytes(nil, start, start+4096))) }

// nearest shows a line near the file's end that has something like the wanted text, or else that end.
func (s *source) nearest(wanted string) string {
	tail := textfile.UnixLines(strings.ReplaceAll(string(s.bytes(nil, s.size-windowBytes, s.size)), "\x00", " "))
	if line := similarLine(tail, wanted); line != "" {
		return "the nearest line is " + quote(line)
	}
	if tail = strings.Join(strings.Fields(tail), " "); tail == "" {
		return "it is empty"
	}
	return "it ends with " + quote(strings.ToValidUTF8(tail[max(len(tail)-shownBytes, 0):], ""))
}

func similarLine(text, wanted string) (best string) {
	wordsOf := func(text string) []string {
		return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return r < 128 && !isWordByte(byte(r)) })
	}
	words := wordsOf(wanted)
	if wanted = strings.Join(words, " "); wanted == "" || len(wanted) > shownBytes {
		return ""
	}
	least := (len(wanted) + 1) / 3
	for line := range strings.Lines(text) {
		have := wordsOf(line)
		for i := 0; i+len(words) <= len(have); i++ {
			phrase := strings.Join(have[i:i+len(words)], " ")
			if len(phrase) > len(wanted)+least || len(wanted) < 4 && phrase[0] != wanted[0] {
				continue
			}
			if distance := levenshtein.ComputeDistance(phrase, wanted); distance <= least {
				best, least = line, distance
				if len(line) > 2*shownBytes {
					best = strings.Join(have[i:min(i+shownBytes, len(have))], " ")
				}
			}
		}
	}
	return best
}
