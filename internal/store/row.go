package store

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
)

// A Call is a row of the journal.
type Call struct {
	Problem int // its index in the job, from 0
	Run     int // from 1
	evaluate.Call
}

// Clone returns a copy that has slices of its own.
func (c *Call) Clone() Call {
	clone := *c
	clone.X, clone.Outputs, clone.Sides = slices.Clone(c.X), slices.Clone(c.Outputs), slices.Clone(c.Sides)
	return clone
}

// A row is a line of fields with tabs between them: a CRC-32 of the rest, the problem from 1, the run,
// the evaluation, the status, the retries, 1 if final, the rank, the thread, the start, the end, the
// point, the outputs, the constraints' sides and the quoted message. It is text, so that it can be read without this program.
const (
	checksumLength = 2 * crc32.Size
	rowFields      = 14
)

func appendRow(text []byte, problem, run int, c *evaluate.Call) []byte {
	start := len(text)
	text = append(text, "00000000"...)
	for _, number := range [...]int64{int64(problem + 1), int64(run), c.Evaluation} {
		text = strconv.AppendInt(append(text, '\t'), number, 10)
	}
	text = append(append(text, '\t'), c.Status.String()...)
	final := 0
	if c.Final {
		final = 1
	}
	for _, number := range [...]int{c.Retries, final, c.Rank, c.Thread} {
		text = strconv.AppendInt(append(text, '\t'), int64(number), 10)
	}
	for _, seconds := range [...]float64{c.Started, c.Ended} {
		text = strconv.AppendFloat(append(text, '\t'), seconds, 'f', 6, 64)
	}
	for _, values := range [...][]float64{c.X, c.Outputs, c.Sides} {
		text = append(text, '\t')
		for j, value := range values {
			if j > 0 {
				text = append(text, ' ')
			}
			text = strconv.AppendFloat(text, value, 'g', -1, 64)
		}
	}
	text = strconv.AppendQuote(append(text, '\t'), c.Message)
	var sum [crc32.Size]byte
	binary.BigEndian.PutUint32(sum[:], crc32.ChecksumIEEE(text[start+checksumLength:]))
	hex.Encode(text[start:], sum[:])
	return append(text, '\n')
}

// intact reports whether a line, without its end, matches its checksum.
func intact(line []byte) bool {
	var sum [crc32.Size]byte
	if len(line) <= checksumLength || line[checksumLength] != '\t' {
		return false
	}
	_, err := hex.Decode(sum[:], line[:checksumLength])
	return err == nil && binary.BigEndian.Uint32(sum[:]) == crc32.ChecksumIEEE(line[checksumLength:])
}

// findRow returns the intact row that ends a line, if there is one, and whether that is all of the line.
// Damage that takes a line end joins the next row to what is left.
func findRow(line []byte) (row []byte, whole bool) {
	if line = bytes.TrimRight(line, "\r\n"); intact(line) {
		return line, true
	}
	start := len(line)
	for range rowFields {
		if start = bytes.LastIndexByte(line[:start], '\t'); start < checksumLength {
			return nil, false
		}
	}
	if row = line[start-checksumLength:]; !intact(row) {
		return nil, false
	}
	return row, false
}

// parseRow fills c from an intact row, reusing its slices. Later releases may add fields at the end.
func parseRow(row []byte, c *Call) (valid bool) {
	p := rowParser{rest: string(row[checksumLength+1:]), valid: true}
	c.Problem, c.Run, c.Evaluation = int(p.whole())-1, int(p.whole()), p.whole()
	status, known := evaluate.ParseStatus(p.field())
	c.Status, c.Retries, c.Final = status, int(p.whole()), p.whole() == 1
	c.Rank, c.Thread = int(p.whole()), int(p.whole())
	c.Started, c.Ended = p.number(p.field()), p.number(p.field())
	c.X, c.Outputs, c.Sides = p.numbers(c.X[:0]), p.numbers(c.Outputs[:0]), p.numbers(c.Sides[:0])
	message, err := strconv.Unquote(p.field())
	c.Message = message
	return p.valid && known && err == nil
}

type rowParser struct {
	rest  string
	valid bool
}

func (p *rowParser) field() (field string) {
	field, p.rest, _ = strings.Cut(p.rest, "\t")
	return field
}

func (p *rowParser) whole() int64 {
	number, err := strconv.ParseInt(p.field(), 10, 64)
	p.valid = p.valid && err == nil
	return number
}

func (p *rowParser) number(text string) float64 {
	number, err := strconv.ParseFloat(text, 64)
	p.valid = p.valid && err == nil
	return number
}

func (p *rowParser) numbers(values []float64) []float64 {
	for text := range strings.FieldsSeq(p.field()) {
		values = append(values, p.number(text))
	}
	return values
}
