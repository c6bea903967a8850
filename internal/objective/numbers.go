package objective

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

const byteOrderMark = "\uFEFF"

// appendPoint writes x as a line, in the fewest digits that read back to the same bits. Whole numbers
// have no exponent, so that a program may read them as integers.
func appendPoint(line []byte, x []float64) []byte {
	for j, v := range x {
		if j > 0 {
			line = append(line, ' ')
		}
		format := byte('g')
		if v == math.Trunc(v) && math.Abs(v) < 1e18 {
			format = 'f'
		}
		line = strconv.AppendFloat(line, v, format, -1, 64)
	}
	return append(line, '\n')
}

// parseAnswer fills out from text, which must hold just that many numbers, or says why it cannot. A
// lone NaN stands for all the outputs.
func parseAnswer(text []byte, out []float64) *failure {
	separator := func(r rune) bool { return r == ',' || unicode.IsSpace(r) }
	count := 0
	for word := range bytes.FieldsFuncSeq(unwrap(text), separator) {
		value, ok := parseNumber(string(word))
		if !ok {
			return &failure{
				reason: fmt.Sprintf("it printed %q, which is not a number", shorten(string(word), 40)),
				cure:   "print the answer as bare numbers, and send all other text to stderr",
			}
		}
		if count < len(out) {
			out[count] = value
		}
		count++
	}
	if count != len(out) && (count != 1 || !math.IsNaN(out[0])) {
		return &failure{
			reason: fmt.Sprintf("the count of numbers in its answer is %d, not %d", count, len(out)),
			cure:   "print the cost and then each constraint value on one line, and set --outputs to their count",
		}
	}
	return nil
}

// unwrap strips the brackets of a printed list or tuple.
func unwrap(text []byte) []byte {
	text = bytes.TrimSpace(bytes.TrimPrefix(text, []byte(byteOrderMark)))
	if last := len(text) - 1; last > 0 {
		if text[0] == '[' && text[last] == ']' || text[0] == '(' && text[last] == ')' {
			return text[1:last]
		}
	}
	return text
}

func parseNumber(word string) (float64, bool) {
	value, err := strconv.ParseFloat(word, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		value, err = strconv.ParseFloat(respell(word), 64)
	}
	return value, err == nil || errors.Is(err, strconv.ErrRange)
}

// respell turns the ways of C, Fortran and R into Go's.
func respell(word string) string {
	word = strings.ToLower(word)
	if name, _, _ := strings.Cut(strings.TrimLeft(word, "+-"), "("); name == "nan" || name == "na" {
		return "nan"
	}
	if letter := strings.IndexAny(word, "dq"); letter >= 0 {
		return word[:letter] + "e" + word[letter+1:]
	}
	// Fortran drops the letter to make room for an exponent of three digits.
	if sign := strings.LastIndexAny(word, "+-"); sign > 0 && len(word)-sign == 4 && strings.Contains(word, ".") {
		return word[:sign] + "e" + word[sign:]
	}
	return word
}
