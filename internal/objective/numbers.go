package objective

import (
	"bytes"
	"fmt"
	"math"
	"unicode"

	"github.com/tlbo-mpi/tlbo-mpi/internal/textfile"
)

const byteOrderMark = textfile.ByteOrderMark

// appendPoint writes x as a line that reads back to the same bits.
func appendPoint(line []byte, x []float64) []byte {
	for j, v := range x {
		if j > 0 {
			line = append(line, ' ')
		}
		line = textfile.AppendNumber(line, v)
	}
	return append(line, '\n')
}

// parseAnswer fills out from text, which must hold just that many numbers, or says why it cannot. A
// lone NaN stands for all the outputs.
func parseAnswer(text []byte, out []float64) *failure {
	separator := func(r rune) bool { return r == ',' || unicode.IsSpace(r) }
	count := 0
	for word := range bytes.FieldsFuncSeq(unwrap(text), separator) {
		value, ok := textfile.ParseNumber(string(word))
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
			cure: "print every output on one line, and set --outputs to their names, " +
				"or to their count if they are the cost and then each constraint value",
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
