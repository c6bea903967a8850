package local

import (
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
)

const (
	measureShare = 20 // measuring gets one part in this many of a run's evaluations
	fewestCalls  = 5
	mostCalls    = 100
)

// MeasureReserve returns how often the best point of a noisy run of so many evaluations is measured.
func MeasureReserve(evaluations int64) int64 {
	return min(max(evaluations/measureShare, fewestCalls), mostCalls, evaluations/2)
}

// A Measurement evaluates the best point again and again. The value that made it the best was a lucky one,
// and has no part in the mean.
type Measurement struct {
	run   *search.Run
	batch search.Batch
	best  search.Best // as the search left it
	told  bool

	// These are set once it has been told, from the Calls that gave a value. Cost is one to minimise, and Error is
	// its standard error, which is NaN for a single value.
	Calls       int
	Cost, Error float64
	Values      []float64
}

// NewMeasurement returns the method that makes n evaluations, or nil if there is nothing to measure.
func NewMeasurement(r *search.Run, n int) *Measurement {
	t := r.Tally
	if !t.HasCost() || n <= 0 {
		return nil
	}
	t.Allow(int64(n))
	m := &Measurement{run: r, best: t.Best, Values: make([]float64, r.Width)}
	m.best.Values = slices.Clone(m.best.Values)
	points := search.Span{Blocks: r.Kernels.NewBlocks(r.Arena, n), N: n}
	for i := range n {
		r.Kernels.SetPoint(points.Blocks, i, t.Best.X)
	}
	m.batch = search.Batch{Spans: []search.Span{points}, Values: make([]float64, n*len(m.Values))}
	return m
}

// Ask returns all the points at once.
func (m *Measurement) Ask() *search.Batch {
	if m.told {
		return nil
	}
	return &m.batch
}

// Tell works out the means.
func (m *Measurement) Tell(bool) (ended bool) {
	m.told, m.run.Tally.Best = true, m.best
	var squares float64
	for points, i := m.batch.Spans[0], 0; i < points.N; i++ {
		score := m.run.Kernels.ScoreOf(points.Blocks, i)
		if score == search.Failed {
			continue
		}
		m.Calls++
		before := m.Cost
		m.add(&m.Cost, score.Cost)
		squares += float64((score.Cost - before) * (score.Cost - m.Cost))
		for k, value := range m.batch.Values[i*len(m.Values):][:len(m.Values)] {
			m.add(&m.Values[k], value)
		}
	}
	m.Error = math.Sqrt(squares / float64(m.Calls-1) / float64(m.Calls))
	return false
}

// add is Welford's update, which leaves the mean of equal values exact.
func (m *Measurement) add(mean *float64, value float64) {
	if search.Finite(*mean) {
		*mean += (value - *mean) / float64(m.Calls)
	}
}
