package output

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

// longestWord bounds the memory that a word takes. No number is as long.
const longestWord = 1024

// These end a word, as white space does.
const (
	betweenFields  = ",;"
	betweenNumbers = `,;=:|"'`
)

var errOverflow = errors.New("asterisks stand in the value's place, as when it is too wide for Fortran's format")

// words splits a stream at white space and at signs.
type words struct {
	text *bufio.Reader
	word []byte
	// lines counts the line ends that have been passed.
	lines int
}

// next returns the next word, or "" at the end of the text, or of the line if withinLine.
func (w *words) next(signs string, withinLine bool) string {
	w.word = w.word[:0]
	bracketed := false
	for {
		c, err := w.text.ReadByte()
		switch {
		case err != nil:
			return string(w.word)
		case c == '\x1b':
			w.skipColour()
		case c == '\n' && (withinLine || len(w.word) > 0):
			_ = w.text.UnreadByte()
			return string(w.word)
		case c == '\n':
			w.lines++
		case c <= ' ' || !bracketed && !isWordByte(c) && strings.IndexByte(signs, c) >= 0:
			if len(w.word) > 0 {
				return string(w.word)
			}
		case len(w.word) < longestWord:
			// The comma of v(1,2) is part of a name.
			bracketed = c == '(' && len(w.word) > 0 && isWordByte(w.word[len(w.word)-1]) || bracketed && c != ')'
			w.word = append(w.word, c)
		}
	}
}

var colour = regexp.MustCompile(`^\[[\d;]*[A-Za-z]`)

func (w *words) skipColour() {
	ahead, _ := w.text.Peek(32)
	_, _ = w.text.Discard(len(colour.Find(ahead)))
}

// skipLine moves to the start of the next line, and reports whether there is one.
func (w *words) skipLine() bool {
	for {
		if _, err := w.text.ReadSlice('\n'); !errors.Is(err, bufio.ErrBufferFull) {
			w.lines++
			ahead, _ := w.text.Peek(1)
			return len(ahead) > 0
		}
	}
}

// restOfLine returns the start of what is left of the line.
func (w *words) restOfLine() []byte {
	ahead, _ := w.text.Peek(longestWord)
	line, _, _ := bytes.Cut(ahead, []byte("\n"))
	return line
}

// restOfBanner follows the first asterisks of a line such as "*** WARNING 12 ***".
var restOfBanner = regexp.MustCompile(`[A-Za-z]{3}.*\*\*\s*$`)

// numbers fills values with the next numbers, and returns how many there were.
func (w *words) numbers(values []float64) (got int, err error) {
	for got < len(values) {
		line := w.lines
		word := w.next(betweenNumbers, false)
		switch {
		case word == "":
			return got, nil
		case strings.HasPrefix(word, "**") && w.lines > line && restOfBanner.Match(w.restOfLine()):
			for w.next("", true) != "" {
			}
			continue
		}
		for word != "" && got < len(values) {
			if isOverflow(word) {
				return got, errOverflow
			}
			value, rest, ok := cutNumber(word)
			if !ok {
				break
			}
			values[got], word = value, rest
			got++
		}
	}
	return got, nil
}

func isOverflow(word string) bool { return strings.HasPrefix(strings.TrimLeft(word, "-(["), "**") }

var (
	leadingNumber = regexp.MustCompile(`^[-+]?(?:0[xX][[:xdigit:].]+[pP][-+]?\d+|(?:\d+\.?\d*|\.\d+)(?:[eEdDqQ][-+]?\d+)?)`)
	namedNumber   = regexp.MustCompile(`^([-+]?(?i:inf|infinity|nan|nan\(\w*\))|NA)[])}>.]*$`)
	// Fortran drops the letter before an exponent of three digits.
	bareExponent = regexp.MustCompile(`^([-+]\d{3})(?:[^\d.]|$)`)
	// Python's libraries print these around a number.
	pythonType = regexp.MustCompile(`^(?:np\.(?:float|int)\d+|array|tensor)\(\[*`)
	// Dots may lead the eye from a label to its value.
	leader = regexp.MustCompile(`^\.{2,}`)
)

// cutNumber reads the number that a word starts with. The rest is empty unless it may be the next number,
// which fixed columns can put there without a space.
func cutNumber(word string) (value float64, rest string, ok bool) {
	word = strings.TrimLeft(strings.ReplaceAll(word, "\u2212", "-"), "([{<>~$\u00a0")
	if word == "" {
		return 0, "", false
	}
	if !isDigit(word[0]) {
		word = word[len(pythonType.FindString(word))+len(leader.FindString(word)):]
		if name := namedNumber.FindStringSubmatch(word); name != nil {
			value, ok = textfile.ParseNumber(name[1])
			return value, "", ok
		}
	}
	number := leadingNumber.FindString(word)
	rest = word[len(number):]
	hasPoint := strings.Contains(number, ".")
	if exponent := bareExponent.FindStringSubmatch(rest); exponent != nil && hasPoint && !strings.ContainsAny(number, "eEdDqQ") {
		number, rest = number+exponent[1], rest[len(exponent[1]):]
	}
	if value, ok = textfile.ParseNumber(number); !ok {
		return 0, "", false
	}
	switch {
	// Older C libraries of Windows print 1.#INF and 1.#QNAN.
	case strings.HasPrefix(rest, "#INF"):
		return math.Copysign(math.Inf(1), value), "", true
	case strings.HasPrefix(rest, "#") && strings.HasSuffix(number, "1."):
		return math.NaN(), "", true
	// A version or a date is no number.
	case len(rest) > 1 && isDigit(rest[1]) && (rest[0] == '.' || !hasPoint && rest[0] == '-'):
		return 0, "", false
	case hasPoint && rest != "" && strings.IndexByte("+-*", rest[0]) >= 0:
		return value, rest, true
	}
	return value, "", true
}

func tooFew(got, want int) string {
	if got == 0 {
		return "no number"
	}
	return fmt.Sprintf("only %d of %d numbers", got, want)
}
