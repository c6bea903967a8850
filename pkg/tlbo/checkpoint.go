package tlbo

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// A checkpoint holds the engine number, a fingerprint of the run, its time so far, the ledger, the
// method's state, and a CRC-32 of all those. Its layout belongs to the engine number.

func (r *run) save(m method) []byte {
	state := codec.Write(func(c *codec.Codec) { r.transfer(c, m) })
	return binary.LittleEndian.AppendUint32(state, crc32.ChecksumIEEE(state))
}

func (r *run) restore(m method, state []byte) error {
	end := len(state) - crc32.Size
	if end < 0 || binary.LittleEndian.Uint32(state[end:]) != crc32.ChecksumIEEE(state[:end]) {
		return fmt.Errorf("%w: it is damaged", ErrCheckpoint)
	}
	if err := codec.Read(state[:end], func(c *codec.Codec) { r.transfer(c, m) }); err != nil {
		return fmt.Errorf("%w: %w", ErrCheckpoint, err)
	}
	return nil
}

func (r *run) transfer(c *codec.Codec, m method) {
	c.Expect(Engine, "another engine wrote it")
	c.Expect(r.fingerprint(), "it is for another problem, run number or settings")
	elapsed := r.elapsed()
	if codec.Int(c, &elapsed); c.Reading() {
		r.earlier = elapsed
	}
	r.ledger.transfer(c)
	m.transfer(c)
}

// fingerprint covers all that decides the result, but for the objective, which cannot be compared.
func (r *run) fingerprint() uint64 {
	settings, p := r.Settings, r.problem
	settings.TimeLimit = 0
	sum := crc32.NewIEEE()
	_ = json.NewEncoder(sum).Encode([]any{
		settings, r.Run, p.Maximize, p.equalityTolerance(), p.Constraints, p.Variables,
	})
	return uint64(sum.Sum32())
}

func transferVectors(c *codec.Codec, vectors []simd.Vector) {
	c.Grow(8 * simd.Lanes * len(vectors))
	for i := range vectors {
		codec.Fixed(c, vectors[i][:])
	}
}
