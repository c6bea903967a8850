package shade

import "github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"

const teacherShare = 0.11 // of the population

// Propose returns the trials of the next phase, when a share of the stage is done.
func (p *Population) Propose(random simd.Stream, done float64) (trials []simd.Vector, n int) {
	if !p.scored {
		return p.trials, p.first
	}
	p.shrink(done)
	k, choices, subsets := p.kernels, random.Child(0), random.Child(1)
	for first := 0; first < len(p.members); first += simd.Lanes {
		var others [3 * simd.Lanes]uint64
		block, v := k.From(p.trials, first), &p.variations[first/simd.Lanes]
		p.choose(v, &others, choices, first)
		k.Gather(block, p.rows, p.members[first:], simd.Lanes)
		k.Gather(p.others, p.rows, others[:], len(others))
		k.Vary(block, p.others, v, subsets, first)
	}
	return p.trials, len(p.members)
}

// shrink sends the worst learners away, a block at a time.
func (p *Population) shrink(done float64) {
	size := p.first - int(done*float64(p.first-p.last+simd.Lanes))/simd.Lanes*simd.Lanes
	if size = max(size, p.last); size < len(p.members) {
		p.archived = min(p.archived, size)
		copy(p.pool[size:], p.pool[len(p.members):][:size])
		p.members = p.pool[:size]
	}
}

// choose draws how the learners of one block move, and by which rows. In the teacher phase the guide is one
// of the best.
func (p *Population) choose(v *simd.Variation, others *[3 * simd.Lanes]uint64, random simd.Stream, first int) {
	size, memory, table := len(p.members), &p.memories[p.phase], cauchy()
	guides := max(2, int(teacherShare*float64(size)))
	for lane := range simd.Lanes {
		self, at := first+lane, 3*(first+lane)
		step, rate := memory.draw(random.Bits(at), table)
		some, more := random.Bits(at+1), random.Bits(at+2)
		if p.phase == learnerPhase {
			guides = max(self, 1) // any better learner
		}
		guide := below(some, guides)
		plus := skip(below(some>>32, size-1), self)
		minus := skip(below(more, size+p.archived-1), plus)
		others[lane], others[simd.Lanes+lane] = p.members[guide], p.members[plus]
		others[2*simd.Lanes+lane] = p.pool[minus]
		v.Step[lane], v.Rate[lane] = step, rate
		v.Forced[lane] = float64(below(more>>32, p.kernels.Dim))
	}
}

// below turns the low 32 random bits into a number in [0, n).
func below(bits uint64, n int) int { return int(bits & (1<<32 - 1) * uint64(n) >> 32) }

// skip turns i into the ith number that is not taken.
func skip(i, taken int) int { return i + int(uint(taken-1-i)>>63) }
