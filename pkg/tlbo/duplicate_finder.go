package tlbo

import (
	"math"
	"math/bits"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// A duplicateFinder finds equal learners in linear time, with a hash table that is never cleared:
// entries are slots plus a base that rises with each search, so those of older searches are too low.
type duplicateFinder struct {
	class      *class
	hashes     []uint64
	origin     int // the slot of the first hash, from which the finder counts
	table      []uint32
	shift      uint
	base       uint32
	next       []uint32 // by slot: the entry that it displaced
	duplicates []int32
}

func newDuplicateFinder(c *class, t *tables) duplicateFinder {
	learners := c.Population
	if c.private {
		learners = learners/len(c.subpopulations) + 1
	}
	// A sparse table has few collisions to look into, while it fits the cache.
	size := bits.Len(uint(max(min(16*learners, 4095), learners)))
	return duplicateFinder{class: c, hashes: t.hashes, origin: t.slot, table: simd.Take[uint32](&c.arena, 1<<size), shift: uint(64 - size), base: 1,
		next: simd.Take[uint32](&c.arena, len(t.hashes)), duplicates: simd.Take[int32](&c.arena, len(t.hashes))}
}

// find returns, in ascending order, the slots of the learners that equal a later one: in their own
// subpopulation if separate, else in any. It also reports whether it read more than hashes.
func (f *duplicateFinder) find(subpopulations []subpopulation, separate bool) (slots []int32, compared bool) {
	found := 0
	for s := len(subpopulations) - 1; s >= 0; s-- {
		if separate || s == len(subpopulations)-1 {
			f.forget()
		}
		suspects := f.duplicates[found:]
		for _, slot := range suspects[:f.enter(subpopulations[s].slot-f.origin, subpopulations[s].size, suspects)] {
			for entry := f.next[slot]; entry >= f.base; entry = f.next[entry-f.base] {
				other := int(entry - f.base)
				if f.hashes[slot] != f.hashes[other] {
					continue
				}
				if compared = true; f.equal(int(slot), other) {
					f.duplicates[found] = int32(f.origin) + slot
					found++
					break
				}
			}
		}
	}
	slices.Reverse(f.duplicates[:found])
	return f.duplicates[:found], compared
}

func (f *duplicateFinder) forget() {
	slots := uint32(len(f.next))
	if f.base += slots; f.base > math.MaxUint32-2*slots {
		clear(f.table)
		f.base = 1
	}
}

// enter adds a subpopulation from its end, and lists the slots that met an entry. It has no branch
// to mispredict.
func (f *duplicateFinder) enter(first, size int, suspects []int32) (count int) {
	hashes, table, base, shift := f.hashes[:first+size], f.table, f.base, f.shift%64
	next := f.next[:len(hashes)]
	for slot := len(hashes) - 1; slot >= first && slot >= 0; slot-- {
		entry := &table[hashes[slot]*0x9e3779b97f4a7c15>>shift]
		displaced := *entry
		next[slot], *entry, suspects[count] = displaced, base+uint32(slot), int32(slot)
		count += int((uint64(base) - 1 - uint64(displaced)) >> 63)
	}
	return count
}

func (f *duplicateFinder) equal(a, b int) bool {
	one, i := f.class.learner(f.origin + a)
	other, j := f.class.learner(f.origin + b)
	for row := simd.FirstRow; row < simd.FirstRow+len(f.class.axes); row++ {
		if one[row][i] != other[row][j] {
			return false
		}
	}
	return true
}
