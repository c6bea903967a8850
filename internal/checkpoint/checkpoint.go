// Package checkpoint defines the bytes from which a run goes on: its state at the end of some iteration,
// and the results of the calls since. The run asks for those points again, and the results answer them.
package checkpoint

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
)

// magic opens a checkpoint. One of format 1 opens with its engine number.
const magic = 0x32_6b63_6f62_6c74 // "tlbock2"

// A Kind says how a checkpoint is to be matched with its run.
type Kind int

// The kinds.
const (
	Current Kind = iota
	// Format1 has the weaker fingerprint of that format.
	Format1
	// Unsigned has none: it was made from a result folder, whose job has been compared as a whole.
	Unsigned
)

// A Checkpoint is a run that can go on. The zero one is a run that has yet to begin.
type Checkpoint struct {
	Kind        Kind
	Engine      int
	Fingerprint uint64
	// Planned are the limits that the run paces itself by, and Population its size. Format 1 leaves both
	// to the settings, and Population is then 0.
	Planned    search.Limits
	Population int

	Elapsed           time.Duration
	Calls, Unrecorded int64

	// State is that of the tally and the method, whose layout belongs to the engine number. Without one
	// the run starts from its beginning, or from Earlier.
	State   []byte
	Earlier *Earlier
	Results evaluate.Cache
}

// Earlier is what is known of a run whose state is not. A new search goes on from its best point.
type Earlier struct {
	X, Outputs                        []float64
	Iterations, Evaluations, Failures int64
	History                           []search.Sample
}

// Encode returns the bytes of a checkpoint, which end with their CRC-32.
func (c *Checkpoint) Encode() []byte {
	data := codec.Write(c.transfer)
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

// Decode reads a checkpoint of this release or an earlier one, and keeps parts of data.
func Decode(data []byte) (*Checkpoint, error) {
	const format1Head = 3 * 8
	end := len(data) - crc32.Size
	if end < format1Head || binary.LittleEndian.Uint32(data[end:]) != crc32.ChecksumIEEE(data[:end]) {
		return nil, errors.New("it is damaged")
	}
	c := &Checkpoint{}
	if binary.LittleEndian.Uint64(data) == magic {
		return c, codec.Read(data[:end], c.transfer)
	}
	c.Kind, c.State = Format1, data[format1Head:end]
	return c, codec.Read(data[:format1Head], c.transferHead)
}

func (c *Checkpoint) transferHead(record *codec.Codec) {
	codec.Int(record, &c.Engine)
	codec.Int(record, &c.Fingerprint)
	codec.Int(record, &c.Elapsed)
}

func (c *Checkpoint) transfer(record *codec.Codec) {
	record.Grow(len(c.State) + 256)
	record.Expect(magic, "it is no checkpoint")
	c.transferHead(record)
	c.Kind = Kind(record.Count(int(c.Kind), int(Unsigned)))
	c.Population = record.Count(c.Population, search.MaxPopulation)
	codec.Int(record, &c.Planned.Iterations, &c.Planned.Evaluations, &c.Calls, &c.Unrecorded)
	codec.Text(record, &c.State)
	codec.Optional(record, &c.Earlier, func(record *codec.Codec, e *Earlier) {
		codec.Floats(record, &e.X)
		codec.Floats(record, &e.Outputs)
		codec.Int(record, &e.Iterations, &e.Evaluations, &e.Failures)
		codec.Slice(record, &e.History, func(record *codec.Codec, s *search.Sample) { s.Transfer(record) })
	})
	c.Results.Transfer(record)
}
