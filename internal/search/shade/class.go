// Package shade is the stage of the adaptive algorithm in which learners move by differences between
// other learners. It has TLBO's two phases, and each learns its step size and subset rate as L-SHADE
// does (Tanabe and Fukunaga 2014). It asks for scores, and knows nothing of how they are had.
package shade

import (
	"math"
	"math/bits"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// The phases, which alternate.
const (
	teacherPhase = iota
	learnerPhase
	phases
)

// A Class is a population that shrinks as its stage goes on.
type Class struct {
	kernels *simd.Kernels

	first, last int       // sizes
	rows        []float64 // a score and a point each
	pool        []uint64  // the rows of the learners, then of the archive of replaced ones, then spare ones
	members     []uint64  // the first of the pool, from the best
	archived    int
	memories    [phases]memory
	phase       int
	scored      bool // the first learners are

	trials, others []simd.Vector
	trialRows      []float64
	variations     []simd.Variation
	ranking        simd.Ranking
	unranked       []uint64
}

// New returns a class for the kernels' box.
func New(k *simd.Kernels) *Class {
	return &Class{kernels: k, others: simd.NewVectors(3 * k.Width), trialRows: simd.Floats(simd.NewVectors(k.Width))}
}

// Begin starts a stage that shrinks from first to last learners, both whole blocks. It returns the blocks
// in which the caller is to put the first learners.
func (c *Class) Begin(first, last int) []simd.Vector {
	c.resize(first)
	c.last, c.archived, c.phase, c.scored = last, 0, teacherPhase, false
	c.numberRows()
	// The learner phase starts by changing few variables, which suits problems whose variables act apart.
	c.memories[teacherPhase].reset(0.5, 0.5)
	c.memories[learnerPhase].reset(0.5, 0.1)
	return c.trials
}

func (c *Class) resize(size int) {
	width := c.kernels.Width
	if size > len(c.unranked) {
		c.rows = simd.Floats(simd.NewVectors(2 * size / simd.Lanes * width))
		c.pool, c.unranked = make([]uint64, 2*size), make([]uint64, size)
		c.trials, c.variations = simd.NewVectors(size/simd.Lanes*width), make([]simd.Variation, size/simd.Lanes)
		c.numberRows()
	}
	c.first, c.members = size, c.pool[:size]
}

func (c *Class) numberRows() {
	for i := range c.pool {
		c.pool[i] = uint64(i)
	}
}

func (c *Class) row(i uint64) []float64 { return c.rows[int(i)*c.kernels.Width:][:c.kernels.Width] }

func scoreOf(row []float64) simd.Score {
	return simd.Score{Cost: row[simd.CostRow], Violation: row[simd.ViolationRow]}
}

// Scores returns those of the best and the median learner.
func (c *Class) Scores() (best, median simd.Score) {
	return scoreOf(c.row(c.members[0])), scoreOf(c.row(c.members[len(c.members)/2]))
}

// Learn takes in the scores of the trials. Violations up to slack are forgiven.
func (c *Class) Learn(random simd.Stream, slack float64) {
	if c.scored {
		c.accept(random, slack)
		c.phase = (c.phase + 1) % phases
	} else {
		c.kernels.ToRows(c.rows, c.trials, c.first)
		c.scored = true
	}
	c.rank(slack)
}

// accept replaces each learner whose trial is no worse, so that the class can drift across a plateau.
func (c *Class) accept(random simd.Stream, slack float64) {
	var cheaper, closer successes
	k := c.kernels
	for first := 0; first < len(c.members); first += simd.Lanes {
		block, v := k.From(c.trials, first), &c.variations[first/simd.Lanes]
		lanes := c.noWorse(block, c.members[first:][:simd.Lanes], slack)
		if lanes != 0 {
			k.ToRows(c.trialRows, block, simd.Lanes)
		}
		for ; lanes != 0; lanes &= lanes - 1 {
			lane := bits.TrailingZeros(lanes) % simd.Lanes
			trial := c.trialRows[lane*k.Width:][:k.Width]
			if was, is := scoreOf(c.row(c.members[first+lane])), scoreOf(trial); is.Better(was, slack) {
				if was.Violation > slack && was.Violation > is.Violation {
					closer.add(was.Violation-is.Violation, v.Step[lane], v.Rate[lane])
				} else {
					cheaper.add(was.Cost-is.Cost, v.Step[lane], v.Rate[lane])
				}
				c.archive(first+lane, random)
			}
			copy(c.row(c.members[first+lane]), trial)
		}
	}
	// Gains in cost and in violation have different units, so they are never added up.
	c.memories[c.phase].remember(closer)
	c.memories[c.phase].remember(cheaper)
}

// noWorse returns a bit for each trial of a block that its learner does not beat.
func (c *Class) noWorse(block []simd.Vector, members []uint64, slack float64) (lanes uint) {
	costs, violations := &block[simd.CostRow], &block[simd.ViolationRow]
	for lane := simd.Lanes - 1; lane >= 0; lane-- {
		bit := uint(1)
		if scoreOf(c.row(members[lane])).Better(simd.Score{Cost: costs[lane], Violation: violations[lane]}, slack) {
			bit = 0
		}
		lanes = lanes<<1 | bit
	}
	return lanes
}

// archive hands the row of learner i to the archive, and gives the learner a spare one. The archive is as
// large as the class at most.
func (c *Class) archive(i int, random simd.Stream) {
	size, slot := len(c.members), c.archived
	if slot < size {
		c.archived++
	} else {
		slot = random.Below(i, size)
	}
	c.pool[i], c.pool[size+slot] = c.pool[size+slot], c.pool[i]
}

func (c *Class) rank(slack float64) {
	c.ranking.Resize(len(c.members))
	for i, member := range c.members {
		c.ranking.Keys[i] = scoreOf(c.row(member)).Key(slack)
	}
	copy(c.unranked, c.members)
	for rank, i := range c.ranking.Order(c.kernels.Level) {
		c.members[rank] = c.unranked[i]
	}
}

// Reach returns how far the best learner is from the median one, in widths of the box, along the
// variable where that is most.
func (c *Class) Reach() (reach float64) {
	best, median := c.row(c.members[0])[simd.FirstRow:], c.row(c.members[len(c.members)/2])[simd.FirstRow:]
	for j := range c.kernels.Dim {
		if distance, extent := math.Abs(best[j]-median[j]), c.kernels.Extent(j); distance > reach*extent {
			reach = distance / extent
		}
	}
	return reach
}

// Transfer saves or restores a class of at most the given size.
func (c *Class) Transfer(state *codec.Codec, most int) {
	size := len(c.members) / simd.Lanes
	c.resize(state.Count(c.first/simd.Lanes, most/simd.Lanes) * simd.Lanes)
	c.members = c.pool[:state.Count(size, c.first/simd.Lanes)*simd.Lanes]
	c.last, c.archived = state.Count(c.last, c.first), state.Count(c.archived, len(c.members))
	c.phase = state.Count(c.phase, phases-1)
	codec.Bool(state, &c.scored)
	for _, row := range c.pool[:len(c.members)+c.archived] { // which rows they are in is of no account
		codec.Fixed(state, c.row(row))
	}
	for phase := range c.memories {
		c.memories[phase].transfer(state)
	}
}
