package output

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

// A file is searched from its end, in windows that overlap so that each match lies whole in one of them.
const (
	windowBytes  = 512 << 10
	longestMatch = 16 << 10
	overlap      = 3 * longestMatch
)

// windows yields the file's windows and their places, the last first.
func (s *source) windows(yield func(start int64, text []byte) bool) {
	var text []byte
	for end := s.size; ; end -= windowBytes - overlap {
		start := max(end-windowBytes, 0)
		if text = s.bytes(text, start, end); !yield(start, text) || start == 0 || s.err != nil {
			return
		}
	}
}

func isWordByte(c byte) bool { return c == '_' || isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'z' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// lastPlace returns where the last place of wanted ends. A place within a longer word, as that of mass in
// biomass, counts only if there is no other.
func (s *source) lastPlace(wanted string) (int64, error) {
	withinWord, pattern := int64(-1), []byte(wanted)
	for start, text := range s.windows {
		last, lastWithin := -1, -1
		// Searching forwards is vectorised, and searching backwards is not.
		for at := 0; ; at++ {
			skip := bytes.Index(text[at:], pattern)
			if skip < 0 {
				break
			}
			at += skip
			end := at + len(wanted)
			switch {
			case at == 0 && start > 0, end == len(text) && start+int64(end) < s.size:
			case at > 0 && isWordByte(text[at-1]) && isWordByte(text[at]),
				end < len(text) && isWordByte(text[end-1]) && isWordByte(text[end]):
				lastWithin = end
			default:
				last = end
			}
		}
		if last >= 0 {
			return start + int64(last), s.err
		}
		if withinWord < 0 && lastWithin >= 0 {
			withinWord = start + int64(lastWithin)
		}
	}
	if withinWord < 0 {
		return 0, s.errorf("%s has no %q; %s", s.name, wanted, s.nearest(wanted))
	}
	return withinWord, s.err
}

var compiled sync.Map

func compile(pattern string) (*regexp.Regexp, error) {
	if known, ok := compiled.Load(pattern); ok {
		return known.(*regexp.Regexp), nil
	}
	if _, err := regexp.Compile(pattern); err != nil {
		return nil, fmt.Errorf("regex: %s", strings.TrimPrefix(err.Error(), "error parsing regexp: "))
	}
	regex, err := regexp.Compile("(?m)" + pattern)
	if err != nil {
		return nil, err
	}
	if groups := regex.NumSubexp(); groups != 1 {
		return nil, fmt.Errorf(`regex has %d groups; put one around the number, as in 'f3 = (\S+)', `+
			"and write any other as (?:...)", groups)
	}
	compiled.Store(pattern, regex)
	return regex, nil
}

// firstLiteral finds the first word of a regex, past escapes, flags and classes.
var firstLiteral = regexp.MustCompile(`^(?:\\.|\(\?\w*|\[[^]]*]|[^\w\\])*(\w[\w ]*)?`)

// readMatch reads the numbers in the group of the last match.
func (s *source) readMatch(pattern string, values []float64) error {
	regex, err := compile(pattern)
	if err != nil {
		return err
	}
	for start, window := range s.windows {
		group, found := lastGroup(regex, window, start > 0, start+int64(len(window)) < s.size)
		if !found {
			continue
		}
		w := words{text: textfile.Stream(strings.NewReader(group))}
		if got, err := w.numbers(values); err != nil {
			return s.errorf("the last match of %#q in %s gives %s: %w", pattern, s.name, quote(group), err)
		} else if got < len(values) {
			return s.errorf("the last match of %#q in %s gives %s, which has %s", pattern, s.name, quote(group),
				tooFew(got, len(values)))
		}
		return s.err
	}
	return s.errorf("nothing in %s matches %#q; %s", s.name, pattern, s.nearest(firstLiteral.FindStringSubmatch(pattern)[1]))
}

// lastGroup leaves a match at an edge where the window was cut to the neighbour, which sees it whole.
func lastGroup(regex *regexp.Regexp, window []byte, cutAtStart, cutAtEnd bool) (group string, found bool) {
	if prefix, _ := regex.LiteralPrefix(); !strings.ContainsAny(prefix, " \n") && !bytes.Contains(window, []byte(prefix)) {
		return "", false
	}
	margin := 0
	if cutAtStart {
		margin = len(textfile.UnixLines(string(window[:min(longestMatch, len(window))])))
	}
	text := textfile.UnixLines(strings.ReplaceAll(string(window), "\x00", " "))
	text = strings.TrimSuffix(strings.TrimPrefix(text, textfile.ByteOrderMark), "\x1a")
	for _, match := range regex.FindAllStringSubmatchIndex(text, -1) {
		if match[0] >= margin && match[2] >= 0 && (!cutAtEnd || match[1] < len(text)-1) {
			group, found = text[match[2]:match[3]], true
		}
	}
	return group, found
}
