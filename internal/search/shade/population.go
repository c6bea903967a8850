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

// A Population shrinks as its stage goes on.
type Population struct {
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

// New returns a population for the kernels' box.
func New(k *simd.Kernels) *Population {
	return &Population{kernels: k, others: simd.NewVectors(3 * k.Width), trialRows: simd.Floats(simd.NewVectors(k.Width))}
}

// Begin starts a stage that shrinks from first to last learners, both whole blocks. It returns the blocks
// in which the caller is to put the first learners.
func (p *Population) Begin(first, last int) []simd.Vector {
	p.resize(first)
	p.last, p.archived, p.phase, p.scored = last, 0, teacherPhase, false
	p.numberRows()
	// The learner phase starts by changing few variables, which suits problems whose variables act apart.
	p.memories[teacherPhase].reset(0.5, 0.5)
	p.memories[learnerPhase].reset(0.5, 0.1)
	return p.trials
}

func (p *Population) resize(size int) {
	width := p.kernels.Width
	if size > len(p.unranked) {
		p.rows = simd.Floats(simd.NewVectors(2 * size / simd.Lanes * width))
		p.pool, p.unranked = make([]uint64, 2*size), make([]uint64, size)
		p.trials, p.variations = simd.NewVectors(size/simd.Lanes*width), make([]simd.Variation, size/simd.Lanes)
		p.numberRows()
	}
	p.first, p.members = size, p.pool[:size]
}

func (p *Population) numberRows() {
	for i := range p.pool {
		p.pool[i] = uint64(i)
	}
}

func (p *Population) row(i uint64) []float64 {
	return p.rows[int(i)*p.kernels.Width:][:p.kernels.Width]
}

func scoreOf(row []float64) simd.Score {
	return simd.Score{Cost: row[simd.CostRow], Violation: row[simd.ViolationRow]}
}

// Scores returns those of the best and the median learner.
func (p *Population) Scores() (best, median simd.Score) {
	return scoreOf(p.row(p.members[0])), scoreOf(p.row(p.members[len(p.members)/2]))
}

// Learn takes in the scores of the trials. Violations up to slack are forgiven.
func (p *Population) Learn(random simd.Stream, slack float64) {
	if p.scored {
		p.accept(random, slack)
		p.phase = (p.phase + 1) % phases
	} else {
		p.kernels.ToRows(p.rows, p.trials, p.first)
		p.scored = true
	}
	p.rank(slack)
}

// accept replaces each learner whose trial is no worse, so that the population can drift across a plateau.
func (p *Population) accept(random simd.Stream, slack float64) {
	var cheaper, closer successes
	k := p.kernels
	for first := 0; first < len(p.members); first += simd.Lanes {
		block, v := k.From(p.trials, first), &p.variations[first/simd.Lanes]
		lanes := p.noWorse(block, p.members[first:][:simd.Lanes], slack)
		if lanes != 0 {
			k.ToRows(p.trialRows, block, simd.Lanes)
		}
		for ; lanes != 0; lanes &= lanes - 1 {
			lane := bits.TrailingZeros(lanes) % simd.Lanes
			trial := p.trialRows[lane*k.Width:][:k.Width]
			if was, is := scoreOf(p.row(p.members[first+lane])), scoreOf(trial); is.Better(was, slack) {
				if was.Violation > slack && was.Violation > is.Violation {
					closer.add(was.Violation-is.Violation, v.Step[lane], v.Rate[lane])
				} else {
					cheaper.add(was.Cost-is.Cost, v.Step[lane], v.Rate[lane])
				}
				p.archive(first+lane, random)
			}
			copy(p.row(p.members[first+lane]), trial)
		}
	}
	// Gains in cost and in violation have different units, so they are never added up.
	p.memories[p.phase].remember(closer)
	p.memories[p.phase].remember(cheaper)
}

// noWorse returns a bit for each trial of a block that its learner does not beat.
func (p *Population) noWorse(block []simd.Vector, members []uint64, slack float64) (lanes uint) {
	costs, violations := &block[simd.CostRow], &block[simd.ViolationRow]
	for lane := simd.Lanes - 1; lane >= 0; lane-- {
		bit := uint(1)
		if scoreOf(p.row(members[lane])).Better(simd.Score{Cost: costs[lane], Violation: violations[lane]}, slack) {
			bit = 0
		}
		lanes = lanes<<1 | bit
	}
	return lanes
}

// archive hands the row of learner i to the archive, and gives the learner a spare one. The archive is as
// large as the population at most.
func (p *Population) archive(i int, random simd.Stream) {
	size, slot := len(p.members), p.archived
	if slot < size {
		p.archived++
	} else {
		slot = random.Below(i, size)
	}
	p.pool[i], p.pool[size+slot] = p.pool[size+slot], p.pool[i]
}

func (p *Population) rank(slack float64) {
	p.ranking.Resize(len(p.members))
	for i, member := range p.members {
		p.ranking.Keys[i] = scoreOf(p.row(member)).Key(slack)
	}
	copy(p.unranked, p.members)
	for rank, i := range p.ranking.Order(p.kernels.Level) {
		p.members[rank] = p.unranked[i]
	}
}

// Spread returns how far the best learner is from the median one, in widths of the box, along the
// variable where that is most.
func (p *Population) Spread() (spread float64) {
	best, median := p.row(p.members[0])[simd.FirstRow:], p.row(p.members[len(p.members)/2])[simd.FirstRow:]
	for j := range p.kernels.Dim {
		if distance, extent := math.Abs(best[j]-median[j]), p.kernels.Extent(j); distance > spread*extent {
			spread = distance / extent
		}
	}
	return spread
}

// Transfer saves or restores a population of at most the given size.
func (p *Population) Transfer(state *codec.Codec, most int) {
	size := len(p.members) / simd.Lanes
	p.resize(state.Count(p.first/simd.Lanes, most/simd.Lanes) * simd.Lanes)
	p.members = p.pool[:state.Count(size, p.first/simd.Lanes)*simd.Lanes]
	p.last, p.archived = state.Count(p.last, p.first), state.Count(p.archived, len(p.members))
	p.phase = state.Count(p.phase, phases-1)
	codec.Bool(state, &p.scored)
	for _, row := range p.pool[:len(p.members)+p.archived] { // which rows they are in is of no account
		codec.Fixed(state, p.row(row))
	}
	for phase := range p.memories {
		p.memories[phase].transfer(state)
	}
}
