package shade

import (
	"math"
	"sync"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/graph"
	"github.com/tlbo-mpi/tlbo-mpi/internal/simd"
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
	next         int
}

func (m *memory) reset(step, rate float64) {
	for i := range memorySize {
		m.steps[i], m.rates[i] = step, rate
	}
	m.next = 0
}

// draw returns a step size and a subset rate near one of the remembered pairs.
func (m *memory) draw(bits, moreBits uint64, table *[quantiles]float64) (step, rate float64) {
	slot := (bits & 0xffff) * memorySize >> 16
	for bits >>= 16; ; bits /= quantiles { // zero bits, where this ends, give the highest quantile
		if step = m.steps[slot] - table[bits%quantiles]; step > 0 {
			break
		}
	}
	rate = m.rates[slot] + float64(scatter*simd.Normal(moreBits))
	return min(step, 1), min(max(rate, 0), 1)
}

// successes adds up the settings of the trials that improved on their learners, weighted by the gains.
type successes struct{ steps, stepSquares, rates, rateSquares float64 }

func (s *successes) add(gain, step, rate float64) {
	if gain <= math.MaxFloat64 {
		weightedStep, weightedRate := float64(gain*step), float64(gain*rate)
		s.steps, s.stepSquares = s.steps+weightedStep, s.stepSquares+float64(weightedStep*step)
		s.rates, s.rateSquares = s.rates+weightedRate, s.rateSquares+float64(weightedRate*rate)
	}
}

// remember replaces the oldest pair by the Lehmer means of the successes, if there were any.
func (m *memory) remember(s successes) {
	step, rate := s.stepSquares/s.steps, s.rateSquares/s.rates
	if !(step > 0) {
		return
	}
	if math.IsNaN(rate) {
		rate = 0
	}
	m.steps[m.next], m.rates[m.next] = step, rate
	m.next = (m.next + 1) % memorySize
}

func (m *memory) transfer(c *codec.Codec) {
	codec.Fixed(c, m.steps[:])
	codec.Fixed(c, m.rates[:])
	m.next = c.Count(m.next, memorySize-1)
}
