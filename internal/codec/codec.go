// Package codec writes and reads binary records. One list of fields serves both directions, so the two
// cannot drift apart. Numbers are little-endian 64-bit words, and floats keep every bit.
package codec

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
)

// A Codec appends fields to a record, or fills them from one. After an error it leaves them alone.
type Codec struct {
	data    []byte
	reading bool
	err     error
}

// Write returns the record of the fields that transfer lists.
func Write(transfer func(*Codec)) []byte {
	c := &Codec{data: make([]byte, 0, 256)}
	transfer(c)
	return c.data
}

// Read fills the fields that transfer lists from a whole record.
func Read(record []byte, transfer func(*Codec)) error {
	c := &Codec{data: record, reading: true}
	if transfer(c); len(c.data) > 0 {
		c.Fail("it is too long")
	}
	return c.err
}

// Grow makes room for n more bytes, and for a little after them, so that a large record is not copied.
func (c *Codec) Grow(n int) {
	if !c.reading {
		c.data = slices.Grow(c.data, n+64)
	}
}

// Reading reports whether fields are being filled.
func (c *Codec) Reading() bool { return c.reading }

// Fail rejects the record, unless it has been rejected already.
func (c *Codec) Fail(reason string) {
	if c.err == nil {
		c.err = errors.New(reason)
	}
}

func (c *Codec) word(w uint64) uint64 {
	switch {
	case !c.reading:
		c.data = binary.LittleEndian.AppendUint64(c.data, w)
	case len(c.data) < 8:
		c.Fail("it is too short")
	case c.err == nil:
		w, c.data = binary.LittleEndian.Uint64(c.data), c.data[8:]
	}
	return w
}

// Expect transfers a word that the reader knows already.
func (c *Codec) Expect(w uint64, otherwise string) {
	if c.word(w) != w {
		c.Fail(otherwise)
	}
}

// Count transfers a number from 0 to most.
func (c *Codec) Count(n, most int) int {
	if w := c.word(uint64(n)); !c.reading || w <= uint64(most) {
		return int(w)
	}
	c.Fail("a count in it is too large")
	return n
}

// Int transfers whole numbers.
func Int[T ~int | ~int32 | ~int64 | ~uint64](c *Codec, fields ...*T) {
	for _, field := range fields {
		if w := c.word(uint64(*field)); c.reading {
			*field = T(w)
		}
	}
}

// Float transfers floats.
func Float[T ~float64](c *Codec, fields ...*T) {
	for _, field := range fields {
		if w := c.word(math.Float64bits(float64(*field))); c.reading {
			*field = T(math.Float64frombits(w))
		}
	}
}

// Bool transfers a flag.
func Bool(c *Codec, field *bool) {
	var bit int
	if *field {
		bit = 1
	}
	if bit = c.Count(bit, 1); c.reading {
		*field = bit == 1
	}
}

// Fixed transfers floats whose number the reader knows.
func Fixed[T ~float64](c *Codec, values []T) {
	for i := range values {
		Float(c, &values[i])
	}
}

// Floats transfers any number of floats.
func Floats[T ~float64](c *Codec, values *[]T) {
	Slice(c, values, func(c *Codec, value *T) { Float(c, value) })
}

// Slice transfers any number of items, each of at least one word. A false length cannot make the
// reader allocate more than a small multiple of the record's size.
func Slice[T any](c *Codec, items *[]T, transfer func(*Codec, *T)) {
	if n := c.Count(len(*items), len(c.data)/8); c.reading && c.err == nil && n > 0 {
		*items = make([]T, n)
	}
	for i := 0; i < len(*items) && c.err == nil; i++ {
		transfer(c, &(*items)[i])
	}
}

// Optional transfers an item that may be nil.
func Optional[T any](c *Codec, item **T, transfer func(*Codec, *T)) {
	present := *item != nil
	if Bool(c, &present); !present {
		return
	}
	if c.reading {
		*item = new(T)
	}
	transfer(c, *item)
}

// Text transfers a string or bytes.
func Text[T ~string | ~[]byte](c *Codec, field *T) {
	n := c.Count(len(*field), max(len(c.data)-8, 0))
	switch {
	case !c.reading:
		c.data = append(c.data, *field...)
	case c.err == nil && n > 0:
		*field, c.data = T(c.data[:n:n]), c.data[n:]
	}
}
