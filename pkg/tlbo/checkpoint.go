package tlbo

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"math"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/simd"
)

// A checkpoint is a list of little-endian 64-bit words: the engine number, a fingerprint of the run,
// its time so far, the ledger, the method's state, and a CRC-32 of all those. Its layout belongs to
// the engine number.

func (r *run) save(m method) []byte {
	c := &codec{}
	r.transfer(c, m)
	return binary.LittleEndian.AppendUint64(c.data, uint64(crc32.ChecksumIEEE(c.data)))
}

func (r *run) restore(m method, state []byte) error {
	end := len(state) - 8
	if end < 0 || binary.LittleEndian.Uint64(state[end:]) != uint64(crc32.ChecksumIEEE(state[:end])) {
		return fmt.Errorf("%w: it is damaged", ErrCheckpoint)
	}
	c := &codec{data: state[:end], reading: true}
	if r.transfer(c, m); len(c.data) > 0 {
		c.fail("it is too long")
	}
	return c.err
}

func (r *run) transfer(c *codec, m method) {
	c.expect(Engine, "another engine wrote it")
	c.expect(r.fingerprint(), "it is for another problem, run number or settings")
	elapsed := int64(r.elapsed())
	if c.ints(&elapsed); c.reading {
		r.earlier = time.Duration(elapsed)
	}
	r.ledger.transfer(c)
	m.transfer(c)
}

// fingerprint covers all that decides the result, but for the objective, which cannot be compared.
func (r *run) fingerprint() uint64 {
	settings, p := r.Settings, r.problem
	settings.TimeLimit = 0
	sum := crc32.NewIEEE()
	_ = json.NewEncoder(sum).Encode([]any{settings, r.Run, p.Maximize, p.equalityTolerance(), p.Constraints, p.Variables})
	return uint64(sum.Sum32())
}

// A codec writes or reads a checkpoint, so that one list of fields serves both ways. After an error
// it leaves the fields alone.
type codec struct {
	data    []byte
	reading bool
	err     error
}

func (c *codec) fail(reason string) {
	if c.err == nil {
		c.err = fmt.Errorf("%w: %s", ErrCheckpoint, reason)
	}
}

func (c *codec) word(w uint64) uint64 {
	switch {
	case !c.reading:
		c.data = binary.LittleEndian.AppendUint64(c.data, w)
	case len(c.data) < 8:
		c.fail("it is too short")
	case c.err == nil:
		w, c.data = binary.LittleEndian.Uint64(c.data), c.data[8:]
	}
	return w
}

func (c *codec) expect(w uint64, otherwise string) {
	if c.word(w) != w {
		c.fail(otherwise)
	}
}

// length transfers a count from 0 to most.
func (c *codec) length(n, most int) int {
	if w := c.word(uint64(n)); w <= uint64(most) {
		return int(w)
	}
	c.fail("a count in it is too large")
	return n
}

func (c *codec) flag(field *bool) {
	var w uint64
	if *field {
		w = 1
	}
	*field = c.word(w) != 0
}

func (c *codec) ints(fields ...*int64) {
	for _, field := range fields {
		*field = int64(c.word(uint64(*field)))
	}
}

func (c *codec) float(fields ...*float64) {
	for _, field := range fields {
		*field = math.Float64frombits(c.word(math.Float64bits(*field)))
	}
}

func (c *codec) floats(values []float64) {
	for i := range values {
		c.float(&values[i])
	}
}

func (c *codec) vectors(vectors []simd.Vector) {
	for i := range vectors {
		c.floats(vectors[i][:])
	}
}
