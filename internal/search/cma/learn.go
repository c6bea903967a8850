package cma

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// leastFreedom is where the fast learning of single deviations stops. Once variables are correlated,
// rescaling one of them turns the population out of its valley, and the population never learns the valley's shape.
const leastFreedom = 0.7

// Learn takes in the scores of the population. Violations up to slack are forgiven.
func (c *Strategy) Learn(_ simd.Stream, slack float64) {
	c.weigh(c.rank(slack))
	growth := c.inverses // free until the next draw
	step, steady := c.learnDeviations(growth)
	if c.correlation != nil {
		c.learnCorrelation(growth, steady)
	}
	for j, factor := range growth {
		deviation := c.deviations[j] * step * factor
		if extent := c.kernels.Extent(j); deviation > extent {
			deviation = extent
		}
		if deviation < c.floors[j] {
			deviation = c.floors[j]
		}
		c.deviations[j] = deviation
	}
}

// weigh gives each draw the weights of the candidates that it made.
func (c *Strategy) weigh(order []int) {
	lengths, n := simd.Floats(c.lengths), float64(c.kernels.Dim)
	clear(c.forMean)
	clear(c.forShape)
	for rank, i := range order {
		image := int(uint(c.draws-1-i) >> 63) // 1 for a mirror image, without a branch
		draw, weight := i-image*c.draws, c.rates.weights[rank]
		if weight > 0 {
			c.forMean[draw] += float64(float64(1-2*image) * weight)
		} else {
			weight = weight * n / (lengths[draw] + 1e-9) // a long step takes away no more than a usual one
		}
		c.forShape[draw] += weight
	}
}

// moments lays out eight variables of each draw in a strip, and returns their weighted sums and squares.
func (c *Strategy) moments(strip, blocks []simd.Vector, variable int) (sums [2]simd.Vector) {
	level, side := c.kernels.Level, simd.Blocks(c.kernels.Dim)
	for first := 0; first < c.draws; first += simd.Lanes {
		level.Transpose((*simd.Tile)(strip[first:]), (*simd.Tile)(blocks[first*side+variable:]))
	}
	level.Moments(&sums, c.weighted, strip[:c.draws], c.forMean, c.forShape)
	return sums
}

// learnDeviations works out the growth of each deviation, and a step that all of them grow by: above 1 if
// the mean has gone farther than it would by chance. The population is not steady while it has gone much farther.
func (c *Strategy) learnDeviations(growth []float64) (step float64, steady bool) {
	r, n := &c.rates, float64(c.kernels.Dim)
	fromPath, fromPopulation := r.diagonal.fromPath, r.diagonal.fromPopulation
	if c.correlation != nil {
		share := max(c.correlation.freedom-leastFreedom, 0) / (1 - leastFreedom)
		fromPath, fromPopulation = fromPath*share, fromPopulation*share
	}
	var length float64
	for first := 0; first < c.kernels.Dim; first += simd.Lanes {
		sums := c.moments(c.strips, c.normals, first)
		for lane := range min(simd.Lanes, c.kernels.Dim-first) {
			j, move := first+lane, sums[0][lane]
			whole, own := r.stepPath.add(&c.stepPath[j], move), r.diagonal.path.add(&c.diagonalPath[j], move)
			length += float64(whole * whole)
			change := float64(fromPath*(float64(own*own)-1)) + float64(fromPopulation*(sums[1][lane]-r.total))
			if math.Abs(change) > 1 {
				change = math.Copysign(1, change)
			}
			growth[j] = (4 + change) / (4 - change) // about exp(change/2)
			if c.correlation == nil {
				c.mean[j] += float64(c.deviations[j] * move)
			}
		}
	}
	return graph.Exponential(min(r.stepRate*(math.Sqrt(length)/r.randomWalk-1), 1)), length < (2+4/(n+1))*n
}

// learnCorrelation moves the mean and updates the correlation. What that does to the variances goes
// into growth.
func (c *Strategy) learnCorrelation(growth []float64, steady bool) {
	r, stride, fading := &c.rates, c.draws+1, c.rates.full.path
	if !steady {
		fading.gain = 0
	}
	for draw := range c.draws {
		c.forShape[draw] *= r.full.fromPopulation
	}
	keep := 1 - r.full.fromPath - float64(r.full.fromPopulation*r.total)
	for row := range c.correlation.side {
		strip, first := c.strips[row*stride:], row*simd.Lanes
		sums := c.moments(strip, c.steps, first)
		strip[c.draws], c.weighted[c.draws] = simd.Vector{}, simd.Vector{}
		for lane := range min(simd.Lanes, c.kernels.Dim-first) {
			j, move := first+lane, sums[0][lane]
			c.mean[j] += float64(c.deviations[j] * move)
			path := fading.add(&c.fullPath[j], move)
			strip[c.draws][lane], c.weighted[c.draws][lane] = path, path*r.full.fromPath
		}
		c.correlation.update(row, keep, c.weighted[:stride], c.strips)
	}
	if c.stale++; c.stale >= c.refactorEvery {
		c.refactor(growth)
	}
}

// refactor makes the draws follow the correlation. Negative weights that go on for long with a stale factor
// can take a variance below zero. Those updates are lost, and the population refactors more often from then on.
func (c *Strategy) refactor(growth []float64) {
	if c.stale = 0; !c.correlation.refactor() {
		c.refactorEvery /= 2
		return
	}
	for j, deviation := range c.correlation.deviations {
		growth[j] *= deviation
		c.fullPath[j] /= deviation
	}
}
