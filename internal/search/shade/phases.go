package shade

import "github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"

const teacherShare = 0.11 // of the class

// Propose returns the trials of the next phase, when a share of the stage is done.
func (c *Class) Propose(random simd.Stream, done float64) (trials []simd.Vector, n int) {
	if !c.scored {
		return c.trials, c.first
	}
	c.shrink(done)
	k, choices, subsets := c.kernels, random.Child(0), random.Child(1)
	for first := 0; first < len(c.members); first += simd.Lanes {
		var others [3 * simd.Lanes]uint64
		block, v := k.From(c.trials, first), &c.variations[first/simd.Lanes]
		c.choose(v, &others, choices, first)
		k.Gather(block, c.rows, c.members[first:], simd.Lanes)
		k.Gather(c.others, c.rows, others[:], len(others))
		k.Vary(block, c.others, v, subsets, first)
	}
	return c.trials, len(c.members)
}

// shrink sends the worst learners away, a block at a time.
func (c *Class) shrink(done float64) {
	size := c.first - int(done*float64(c.first-c.last+simd.Lanes))/simd.Lanes*simd.Lanes
	if size = max(size, c.last); size < len(c.members) {
		c.archived = min(c.archived, size)
		copy(c.pool[size:], c.pool[len(c.members):][:size])
		c.members = c.pool[:size]
	}
}

// choose draws how the learners of one block move, and by which rows. In the teacher phase the guide is one
// of the best.
func (c *Class) choose(v *simd.Variation, others *[3 * simd.Lanes]uint64, random simd.Stream, first int) {
	size, memory, table := len(c.members), &c.memories[c.phase], cauchy()
	guides := max(2, int(teacherShare*float64(size)))
	for lane := range simd.Lanes {
		self, at := first+lane, 3*(first+lane)
		step, rate := memory.draw(random.Bits(at), table)
		some, more := random.Bits(at+1), random.Bits(at+2)
		if c.phase == learnerPhase {
			guides = max(self, 1) // any better learner
		}
		guide := below(some, guides)
		plus := skip(below(some>>32, size-1), self)
		minus := skip(below(more, size+c.archived-1), plus)
		others[lane], others[simd.Lanes+lane] = c.members[guide], c.members[plus]
		others[2*simd.Lanes+lane] = c.pool[minus]
		v.Step[lane], v.Rate[lane] = step, rate
		v.Forced[lane] = float64(below(more>>32, c.kernels.Dim))
	}
}

// below turns the low 32 random bits into a number in [0, n).
func below(bits uint64, n int) int { return int(bits & (1<<32 - 1) * uint64(n) >> 32) }

// skip turns i into the ith number that is not taken.
func skip(i, taken int) int { return i + int(uint(taken-1-i)>>63) }
