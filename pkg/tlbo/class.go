package tlbo

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// segmentSize is the number of learners whose variables are added up together. Threads share out
// whole segments, so the mean does not depend on how many there are.
const segmentSize = 3 * simd.Lanes

// The random streams of an iteration. Iteration 0 draws the first population.
const (
	populationStream = iota
	teachingFactorStream
	teacherStream
	partnerStream
	learnerStream
	duplicateStream
)

// A class is the population of the paper's algorithms. Sequential TLBO is SPG with one subpopulation.
type class struct {
	*run
	subpopulations []subpopulation
	segments       int
	private        bool // SPP: only the teacher is shared
	relaxation     relaxation

	// Each subpopulation starts a block, so a learner's slot can be beyond its number.
	slots   int
	slotOf  []uint64 // by number; nil if the slots are the numbers
	blocks  []simd.Vector
	blockAt [][]simd.Vector // where each block is now: in blocks, or on loan to a seat
	tables  tables

	crews    map[int][]*seat // by their number of threads
	crew     []*seat
	burst    []int64 // one number: the iterations
	runBurst func(member int)
}

type subpopulation struct {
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

func newClass(r *run) *class {
	c := &class{run: r, private: r.Algorithm == SPP, crews: map[int][]*seat{}, burst: simd.Isolated[int64](1)}
	for s := range r.Subpopulations {
		first, end := r.Population*s/r.Subpopulations, r.Population*(s+1)/r.Subpopulations
		sub := subpopulation{first, end - first, c.slots, c.segments, (end - first + segmentSize - 1) / segmentSize}
		c.subpopulations = append(c.subpopulations, sub)
		c.slots, c.segments = c.slots+simd.Blocks(sub.size)*simd.Lanes, c.segments+sub.segments
	}
	if last := c.subpopulations[r.Subpopulations-1]; !c.private && last.slot != last.first {
		for _, sub := range c.subpopulations {
			for i := range sub.size {
				c.slotOf = append(c.slotOf, uint64(sub.slot+i))
			}
		}
	}
	c.blocks, c.blockAt = r.kernels.NewBlocks(&r.arena, c.slots), make([][]simd.Vector, simd.Blocks(c.slots))
	c.tables = c.newTables(c.subpopulations)
	c.runBurst = func(member int) { _ = c.crew[member].iterate(c.burst[0]) } // a formula cannot fail
	return c
}

func (c *class) newTables(subpopulations []subpopulation) tables {
	first, last, width := subpopulations[0], subpopulations[len(subpopulations)-1], c.kernels.Width
	slots := last.slot + simd.Blocks(last.size)*simd.Lanes - first.slot
	return tables{first.slot, first.segment, simd.Take[float64](&c.arena, slots*width), simd.Take[uint64](&c.arena, slots),
		simd.Take[float64](&c.arena, (last.segment+last.segments-first.segment)*width)}
}

// learner returns the block and the lane of a slot.
func (c *class) learner(slot int) ([]simd.Vector, int) {
	return c.blockAt[slot/simd.Lanes], slot % simd.Lanes
}

func (c *class) usefulThreads() int {
	switch {
	case !c.bare():
		return c.Threads
	case c.private:
		return min(c.Threads, len(c.subpopulations))
	}
	return min(c.Threads, c.segments)
}

// start is line 6 of Algorithm 3.
func (c *class) start() error {
	random, x := c.random.Child(0).Child(populationStream), make([]float64, len(c.axes))
	spans := make([]span, len(c.subpopulations))
	for s, sub := range c.subpopulations {
		for i := range sub.size {
			c.drawLearner(x, random, sub.first+i)
			c.kernels.SetPoint(c.blocks, sub.slot+i, x)
		}
		spans[s] = span{c.kernels.From(c.blocks, sub.slot), sub.size}
	}
	e := newEvaluator(c.run, c.ledger)
	if c.bare() {
		e.threads = 1
	}
	if _, err := e.evaluate(spans); err != nil {
		return err
	}
	for s, evaluated := range spans {
		// Vector code may have scored lanes beyond those asked for.
		for i := evaluated.n; i < simd.Blocks(c.subpopulations[s].size)*simd.Lanes; i++ {
			c.kernels.SetScore(evaluated.blocks, i, failed)
		}
	}
	best := c.kernels.Best(c.blocks, c.slots, 0)
	if c.ledger.best.offer(c.kernels.ScoreOf(c.blocks, best)) {
		c.kernels.Point(c.ledger.best.x, c.blocks, best)
	}
	c.relaxation = newRelaxation(c.run, spans)
	c.ledger.endIteration(false)
	return nil
}

func (c *class) iterate(count int64, threads int) error {
	// Threads go through the phases together only on a bare formula, and while none of them can run out
	// of evaluations. Otherwise one does, and the others help it to evaluate.
	seats, ample := 1, c.ledger.left()/int64(3*c.Population)
	if c.bare() && threads > 1 && ample > 0 {
		seats, count = threads, min(count, ample)
	}
	if len(c.crew) != seats {
		c.takeSeats(seats)
	}
	if !c.bare() {
		c.crew[0].threads = threads
	}
	if seats == 1 {
		return c.crew[0].iterate(count)
	}
	c.burst[0] = count
	c.team.do(seats, c.runBurst)
	return nil
}

func (c *class) transfer(state *codec.Codec) {
	codec.Float(state, &c.relaxation.initial)
	c.bringBlocksHome()
	transferVectors(state, c.blocks)
}
