// Package cma is Hansen and Ostermeier's CMA-ES, with active updates, diagonal decoding and mirrored pairs.
// Each generation draws a population around a mean, from a covariance that it learns. It asks for scores,
// and knows nothing of how they are had.
package cma

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// MostCorrelated is the most variables for which a strategy learns more than the deviation of each.
const MostCorrelated = 256

// A Strategy is a normal distribution over a box, and the candidates that were last drawn from it.
type Strategy struct {
	kernels *simd.Kernels
	floors  []float64 // of the deviations
	size    int
	rates   rates

	mean, deviations []float64
	correlation      *correlation // nil for too many variables
	// The paths are fading sums of the mean's moves, in deviations. Only the last has them correlated.
	stepPath, diagonalPath, fullPath []float64
	stale, refactorEvery             int // in generations; the second falls to 0 once the correlation is singular

	sample
}

// A sample is what a generation works with. None of it outlasts the generation.
type sample struct {
	// Each draw makes a candidate, and another on the opposite side of the mean while the population has room.
	draws              int
	normals, steps     []simd.Vector // by block of draws, before and after they are correlated
	lengths            []simd.Vector // of the normals, squared
	trials             []simd.Vector
	excess             []simd.Vector // what the box cut off each trial, in deviations, squared
	mirrored, inverses []float64     // of the deviations
	strips, weighted   []simd.Vector // eight variables of each draw, and then of the path
	forMean, forShape  []float64     // each draw's weights
	ranking            simd.Ranking
	best, median       simd.Score
}

// New returns a strategy for the kernels' box. No variable's deviation will fall below its floor.
func New(k *simd.Kernels, floors []float64) *Strategy {
	vector := func() []float64 { return make([]float64, k.Dim) }
	c := &Strategy{kernels: k, floors: floors, mean: vector(), deviations: vector(),
		stepPath: vector(), diagonalPath: vector(), fullPath: vector()}
	c.mirrored, c.inverses = vector(), vector()
	if k.Dim <= MostCorrelated {
		c.correlation = newCorrelation(k.Level, k.Dim)
	}
	return c
}

// Begin starts a stage with size candidates, a whole number of blocks, around a mean. Each variable's
// deviation is spread times the width of the box.
func (c *Strategy) Begin(size int, mean []float64, spread float64) {
	c.resize(size)
	c.stale, c.refactorEvery = 0, c.rates.refactorEvery
	copy(c.mean, mean)
	for j := range c.deviations {
		c.deviations[j] = max(spread*c.kernels.Extent(j), c.floors[j])
		c.stepPath[j], c.diagonalPath[j], c.fullPath[j] = 0, 0, 0
	}
	if c.correlation != nil {
		c.correlation.reset()
	}
}

func (c *Strategy) resize(size int) {
	if size == c.size {
		return
	}
	c.size, c.draws = size, simd.Blocks(size/2)*simd.Lanes
	c.rates.set(c.kernels.Dim, size)
	c.ranking.Resize(size)
	blocks, side := size/simd.Lanes, simd.Blocks(c.kernels.Dim)
	if blocks <= len(c.excess) {
		return
	}
	c.trials, c.excess = simd.NewVectors(blocks*c.kernels.Width), simd.NewVectors(blocks)
	c.normals, c.lengths = simd.NewVectors(c.draws*side), simd.NewVectors(c.draws/simd.Lanes)
	c.forMean, c.forShape = make([]float64, c.draws+1), make([]float64, c.draws+1)
	c.steps, c.strips, c.weighted = c.normals, simd.NewVectors(c.draws+1), simd.NewVectors(c.draws+1)
	if c.correlation != nil {
		c.steps, c.strips = simd.NewVectors(c.draws*side), simd.NewVectors((c.draws+1)*side)
	}
}

// Propose draws the next population: first a candidate for each draw, then their mirror images.
func (c *Strategy) Propose(random simd.Stream, _ float64) (trials []simd.Vector, n int) {
	k, side := c.kernels, simd.Blocks(c.kernels.Dim)
	for j, deviation := range c.deviations {
		c.mirrored[j], c.inverses[j] = -deviation, 1/deviation
	}
	for first := 0; first < c.draws; first += simd.Lanes {
		normals, steps := c.normals[first*side:][:k.Dim], c.steps[first*side:]
		k.Level.Normals(normals, &c.lengths[first/simd.Lanes], random, first*k.Dim)
		if c.correlation != nil {
			c.correlation.correlate(steps, normals)
		}
		k.Place(k.From(c.trials, first), steps, &c.excess[first/simd.Lanes], c.mean, c.deviations, c.inverses)
		if image := c.draws + first; image < c.size {
			k.Place(k.From(c.trials, image), steps, &c.excess[image/simd.Lanes], c.mean, c.mirrored, c.inverses)
		}
	}
	return c.trials, c.size
}

// Scores returns those of the last population's best and median candidates.
func (c *Strategy) Scores() (best, median simd.Score) { return c.best, c.median }

// Spread returns the largest deviation above its floor, in widths of the box. It is 0 if the strategy can
// learn no more.
func (c *Strategy) Spread() (spread float64) {
	if c.refactorEvery == 0 {
		return 0
	}
	for j, deviation := range c.deviations {
		if extent := c.kernels.Extent(j); deviation > spread*extent && deviation > c.floors[j] {
			spread = deviation / extent
		}
	}
	return spread
}

// Transfer saves or restores a strategy with a population of at most the given size.
func (c *Strategy) Transfer(state *codec.Codec, most int) {
	size := state.Count(c.size/simd.Lanes, most/simd.Lanes) * simd.Lanes
	if size == 0 {
		return // it has not begun
	}
	c.resize(size)
	for _, vector := range [][]float64{c.mean, c.deviations, c.stepPath, c.diagonalPath, c.fullPath} {
		codec.Fixed(state, vector)
	}
	codec.Int(state, &c.stale, &c.refactorEvery)
	if c.correlation != nil {
		c.correlation.transfer(state)
	}
}
