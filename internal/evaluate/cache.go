package evaluate

import (
	"crypto/sha256"
	"encoding/binary"
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
)

// mostCached bounds a cache at about 2 GB. It takes a program that answers within a millisecond to fill one.
const mostCached = 1 << 24

// A key stands for a point, whatever its length, and is the same in every process.
type key [2]uint64

// keyOf returns the key of x. An evaluation's number other than 0 sets it apart from others at that point.
func keyOf(x []float64, evaluation int64) key {
	var room [256]byte
	text := binary.LittleEndian.AppendUint64(room[:0], uint64(evaluation))
	for _, v := range x {
		text = binary.LittleEndian.AppendUint64(text, math.Float64bits(v+0))
	}
	sum := sha256.Sum256(text)
	return key{binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:])}
}

// A Cache holds what an objective gave at points. The zero one is empty, and so is a nil one.
type Cache struct {
	// Noisy makes a result serve only the evaluation that it was made for, when a run is resumed.
	Noisy bool
	// Calls counts those that were added, and Latest is the highest of their evaluations.
	Calls, Latest int64

	index   map[key]int32
	entries []entry
	width   int       // of the outputs
	outputs []float64 // by entry
}

type entry struct {
	key        key
	evaluation int64
	retries    int32
	final      bool
	withdrawn  bool
}

func (c *Cache) keyOf(x []float64, evaluation int64) key {
	if !c.Noisy {
		evaluation = 0
	}
	return keyOf(x, evaluation)
}

// Add takes in a row of the journal.
func (c *Cache) Add(call *Call) {
	if call.Status != Withdrawn {
		c.Calls++
	}
	if call.Evaluation > 0 {
		c.put(entry{c.keyOf(call.X, call.Evaluation), call.Evaluation, int32(call.Retries), call.Final,
			call.Status == Withdrawn}, call.Outputs)
	}
}

// Put takes in a result that no call of this run gave.
func (c *Cache) Put(x, outputs []float64) { c.put(entry{key: keyOf(x, 0), final: true}, outputs) }

func (c *Cache) put(e entry, outputs []float64) {
	if c.index == nil {
		c.index, c.width = map[key]int32{}, len(outputs)
	}
	c.Latest = max(c.Latest, e.evaluation)
	if at, found := c.index[e.key]; found {
		c.entries[at] = e
		copy(c.row(int(at)), outputs)
	} else if len(c.entries) < mostCached && len(outputs) == c.width {
		c.index[e.key] = int32(len(c.entries))
		c.entries, c.outputs = append(c.entries, e), append(c.outputs, outputs...)
	}
}

func (c *Cache) row(at int) []float64 { return c.outputs[at*c.width:][:c.width] }

// get copies what is known at a point to outputs, and returns its entry or nil.
func (c *Cache) get(k key, outputs []float64) *entry {
	if c.Len() == 0 {
		return nil
	}
	at, found := c.index[k]
	if !found || c.entries[at].withdrawn {
		return nil
	}
	copy(outputs, c.row(int(at)))
	return &c.entries[at]
}

// Len returns the number of points.
func (c *Cache) Len() int {
	if c == nil {
		return 0
	}
	return len(c.entries)
}

// Recent returns a cache of the results after some evaluation, and of the last few in any case.
func (c *Cache) Recent(after int64, last int) *Cache {
	recent := &Cache{Noisy: c.Noisy, width: c.width}
	for at, e := range c.entries {
		if !e.withdrawn && (e.evaluation > after || at >= len(c.entries)-last) {
			recent.entries, recent.outputs = append(recent.entries, e), append(recent.outputs, c.row(at)...)
		}
	}
	return recent
}

// Fill adds the points of another cache that this one has never heard of.
func (c *Cache) Fill(other *Cache) {
	for at := range other.Len() {
		if _, found := c.index[other.entries[at].key]; !found {
			c.put(other.entries[at], other.row(at))
		}
	}
}

// Transfer writes the cache, or reads it into an empty one.
func (c *Cache) Transfer(record *codec.Codec) {
	record.Grow(8 * (6*len(c.entries) + len(c.outputs)))
	codec.Bool(record, &c.Noisy)
	codec.Int(record, &c.Calls, &c.Latest)
	codec.Slice(record, &c.entries, func(record *codec.Codec, e *entry) {
		codec.Int(record, &e.key[0], &e.key[1])
		codec.Int(record, &e.evaluation)
		codec.Int(record, &e.retries)
		codec.Bool(record, &e.final)
		codec.Bool(record, &e.withdrawn)
	})
	if codec.Floats(record, &c.outputs); !record.Reading() || len(c.entries) == 0 {
		return
	}
	c.index, c.width = make(map[key]int32, len(c.entries)), len(c.outputs)/len(c.entries)
	if c.width == 0 || len(c.outputs)%len(c.entries) != 0 {
		record.Fail("its points and their outputs do not match")
	}
	for at, e := range c.entries {
		c.index[e.key] = int32(at)
	}
}
