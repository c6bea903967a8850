package shade

import (
	"math"
	"slices"
	"sync"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
)

const (
	memorySize = 6
	scatter    = 0.1 // of the draws around a remembered value
	quantiles  = 512
)

// cauchy holds evenly spaced quantiles of the Cauchy distribution.
var cauchy = sync.OnceValue(func() *[quantiles]float64 {
	var table [quantiles]float64
	for i := range table {
		angle := float64(2*i+1-quantiles) * (math.Pi / 2 / quantiles)
		table[i] = scatter * graph.Sine(angle, 0) / graph.Sine(angle, 1)
	}
	return &table
})

// A memory holds the step sizes and subset rates with which a phase has lately succeeded.
type memory struct {
	steps, rates [memorySize]float64
	usable       [memorySize]uint64 // how many quantiles leave each step positive
	next         int
}

func (m *memory) reset(step, rate float64) {
	for slot := range memorySize {
		m.set(slot, step, rate)
	}
	m.next = 0
}

func (m *memory) set(slot int, step, rate float64) {
	usable, _ := slices.BinarySearch(cauchy()[:], step)
	m.steps[slot], m.rates[slot], m.usable[slot] = step, rate, uint64(usable)
}

// draw returns a step size and a subset rate near one of the remembered pairs. The rate is nearly normal,
// being the sum of three uniform numbers, and may lie outside [0, 1].
func (m *memory) draw(bits uint64, table *[quantiles]float64) (step, rate float64) {
	const field = 1<<12 - 1
	slot := bits & field * memorySize >> 12
	step = m.steps[slot] - table[bits>>48*m.usable[slot]>>16%quantiles]
	sum := int(bits>>12&field + bits>>24&field + bits>>36&field)
	return math.Float64frombits(min(math.Float64bits(step), math.Float64bits(1))), // quicker than on floats
		m.rates[slot] + float64(float64(2*sum-3*field)*(scatter/field))
}

// successes adds up the settings of the trials that improved on their learners, weighted by the gains.
type successes struct{ steps, stepSquares, rates, rateSquares float64 }

func (s *successes) add(gain, step, rate float64) {
	if gain <= math.MaxFloat64 {
		rate = min(max(rate, 0), 1)
		weightedStep, weightedRate := float64(gain*step), float64(gain*rate)
		s.steps, s.stepSquares = s.steps+weightedStep, s.stepSquares+float64(weightedStep*step)
		s.rates, s.rateSquares = s.rates+weightedRate, s.rateSquares+float64(weightedRate*rate)
	}
}

// remember replaces the oldest pair by the Lehmer means of the successes, if there were any.
func (m *memory) remember(s successes) {
	step, rate := s.stepSquares/s.steps, s.rateSquares/s.rates
	if !(step > 0 && step <= math.MaxFloat64) { // no successes, or gains that overflow
		return
	}
	if !(rate <= math.MaxFloat64) {
		rate = 0
	}
	m.set(m.next, step, rate)
	m.next = (m.next + 1) % memorySize
}

func (m *memory) transfer(c *codec.Codec) {
	for slot := range memorySize {
		codec.Float(c, &m.steps[slot], &m.rates[slot])
		m.set(slot, m.steps[slot], m.rates[slot])
	}
	m.next = c.Count(m.next, memorySize-1)
}
