package tlbo

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// segmentSize is the number of learners whose variables are added up together. Threads share out
// whole segments, so the mean does not depend on how many there are.
const segmentSize = 3 * simd.Lanes

// A population holds the learners of the paper's algorithms, in blocks of eight.
type population struct {
	*search.Run
	phases
	subpopulations []group
	everyone       group
	relaxation     search.Relaxation
	started        bool // the first learners have their scores
	first          search.Batch

	// Each subpopulation starts a block, so a learner's slot can be beyond its number.
	slots   int
	slotOf  []uint64 // by number; nil if the slots are the numbers
	blocks  []simd.Vector
	blockAt [][]simd.Vector // where each block is now: in blocks, or in a thread's copy
	tables  tables

	partitions map[int][]*thread // by their number of threads
	threads    []*thread
	burst      []int64 // one number: the iterations
	runBurst   func(member int)
}

// A group is a subpopulation, or all of them.
type group struct {
	index             int // of a subpopulation
	first, size       int // learner numbers
	slot              int // of the first learner
	segment, segments int
}

// tables hold what is worked out from the learners, from some slot and segment on.
type tables struct {
	slot, segment int
	rows          []float64 // the paper's Y: the learners as the teacher phase left them
	hashes        []uint64
	sums          []float64 // by segment
}

func newPopulation(r *search.Run, phases phases) *population {
	p := &population{Run: r, phases: phases, everyone: group{size: r.Population}, partitions: map[int][]*thread{},
		burst: simd.Isolated[int64](1)}
	for s := range r.Subpopulations {
		first, end := r.Population*s/r.Subpopulations, r.Population*(s+1)/r.Subpopulations
		sub := group{s, first, end - first, p.slots, p.everyone.segments, (end - first + segmentSize - 1) / segmentSize}
		p.subpopulations = append(p.subpopulations, sub)
		p.slots += simd.Blocks(sub.size) * simd.Lanes
		p.everyone.segments += sub.segments
	}
	if last := p.subpopulations[r.Subpopulations-1]; !p.private && last.slot != last.first {
		for _, sub := range p.subpopulations {
			for i := range sub.size {
				p.slotOf = append(p.slotOf, uint64(sub.slot+i))
			}
		}
	}
	p.blocks, p.blockAt = r.Kernels.NewBlocks(r.Arena, p.slots), make([][]simd.Vector, simd.Blocks(p.slots))
	p.tables = p.newTables(p.subpopulations)
	p.runBurst = func(member int) { p.threads[member].iterate(p.burst[0]) }
	return p
}

func (p *population) newTables(subpopulations []group) tables {
	first, last, width := subpopulations[0], subpopulations[len(subpopulations)-1], p.Kernels.Width
	slots := last.slot + simd.Blocks(last.size)*simd.Lanes - first.slot
	return tables{first.slot, first.segment, simd.Take[float64](p.Arena, slots*width), simd.Take[uint64](p.Arena, slots),
		simd.Take[float64](p.Arena, (last.segment+last.segments-first.segment)*width)}
}

// locate returns the block and the lane of a slot.
func (p *population) locate(slot int) ([]simd.Vector, int) {
	return p.blockAt[slot/simd.Lanes], slot % simd.Lanes
}

func (p *population) UsefulThreads() int {
	if p.private {
		return len(p.subpopulations)
	}
	return p.everyone.segments
}

// Replan has nothing to do: the phases do not depend on the length of a run.
func (*population) Replan() {}

func (p *population) Transfer(c *codec.Codec) {
	p.started = true
	codec.Float(c, &p.relaxation.Initial)
	p.gatherBlocks()
	c.Grow(8 * simd.Lanes * len(p.blocks))
	codec.Fixed(c, simd.Floats(p.blocks))
}
