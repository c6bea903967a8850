package tlbo

import (
	"math"
	"math/bits"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// findDuplicates returns the slots of the learners of some subpopulations that equal a later one.
func (t *thread) findDuplicates(subpopulations []group) (slots []int32) {
	if private := t.population.private; t.changed && t.tally.Left() > 0 {
		var compared bool
		if slots, compared = t.finder.find(subpopulations, private); compared && !private {
			t.waitForOthers() // they may be reading our learners
		}
	}
	t.changed = false
	return slots
}

// redrawOneVariable changes those of the duplicates, given by ascending slot, that are this thread's. They
// are evaluated again: at once in a burst, else before takeRedrawnScores.
func (t *thread) redrawOneVariable(duplicates []int32) {
	if t.redrawn = nil; len(duplicates) == 0 {
		return
	}
	k, last := t.Kernels, &t.stretches[len(t.stretches)-1]
	from, _ := slices.BinarySearch(duplicates, int32(t.stretches[0].slot))
	to, _ := slices.BinarySearch(duplicates, int32(last.slot+last.n))
	duplicates, t.teacherStands = duplicates[from:][:min(int64(to-from), t.tally.Left())], false

	random, stretches, x := t.random.Child(duplicateStream), t.stretches, t.steps
	for some := range slices.Chunk(duplicates, len(t.trials)/k.Width*simd.Lanes) {
		for i, slot := range some {
			for int(slot) >= stretches[0].slot+stretches[0].n {
				stretches = stretches[1:]
			}
			sub := stretches[0].subpopulation
			number := sub.first + int(slot) - sub.slot
			j := random.Below(2*number, k.Dim)
			block, lane := t.population.locate(int(slot))
			k.Point(x, block, lane)
			x[j] = t.Axes[j].Draw(random.Float(2*number + 1))
			k.SetPoint(block, lane, x)
			k.SetPoint(t.trials, i, x)
			stretches[0].touch()
		}
		t.redrawn, t.redrawnSpan[0], t.batch.Spans = some, search.Span{Blocks: t.trials, N: len(some)}, t.redrawnSpan[:]
		if t.scorer != nil {
			t.scorer.Score(t.redrawnSpan[0])
			t.takeRedrawnScores()
		}
	}
}

func (t *thread) takeRedrawnScores() {
	for i, slot := range t.redrawn {
		block, lane := t.population.locate(int(slot))
		t.Kernels.SetScore(block, lane, t.Kernels.ScoreOf(t.trials, i))
	}
}

// A duplicateFinder finds equal learners in linear time, with a hash table that is never cleared:
// entries are slots plus a base that rises with each search, so those of older searches are too low.
type duplicateFinder struct {
	population *population
	hashes     []uint64
	origin     int // the slot of the first hash, from which the finder counts
	table      []uint32
	shift      uint
	base       uint32
	next       []uint32 // by slot: the entry that it displaced
	duplicates []int32
}

func newDuplicateFinder(p *population, t *tables) duplicateFinder {
	learners := p.Population
	if p.private {
		learners = learners/len(p.subpopulations) + 1
	}
	// A sparse table has few collisions to look into, while it fits the cache.
	size := bits.Len(uint(max(min(16*learners, 4095), learners)))
	return duplicateFinder{population: p, hashes: t.hashes, origin: t.slot,
		table: simd.Take[uint32](p.Arena, 1<<size), shift: uint(64 - size), base: 1,
		next: simd.Take[uint32](p.Arena, len(t.hashes)), duplicates: simd.Take[int32](p.Arena, len(t.hashes))}
}

// find returns, in ascending order, the slots of the learners that equal a later one: in their own
// subpopulation if separate, else in any. It also reports whether it read more than hashes.
func (f *duplicateFinder) find(subpopulations []group, separate bool) (slots []int32, compared bool) {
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
	one, i := f.population.locate(f.origin + a)
	other, j := f.population.locate(f.origin + b)
	for row := simd.FirstRow; row < simd.FirstRow+len(f.population.Axes); row++ {
		if one[row][i] != other[row][j] {
			return false
		}
	}
	return true
}
