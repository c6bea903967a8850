package cma

import (
	"math"
	"slices"
	"sort"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// outsidePenalty is in interquartile ranges, for a candidate that is a deviation outside along every variable.
const outsidePenalty = 4

// rank returns the candidates from the best. One that was drawn outside the box was scored on its surface,
// and is set back in proportion to the square of the distance, or the mean could drift away.
func (c *Strategy) rank(slack float64) []int {
	k, keys := c.kernels, c.ranking.Keys
	for i := range keys {
		keys[i] = k.ScoreOf(c.trials, i).Key(slack)
	}
	order := c.ranking.Order(k.Level)
	c.best, c.median = k.ScoreOf(c.trials, order[0]), k.ScoreOf(c.trials, order[c.size/2])
	excess := simd.Floats(c.excess)[:c.size]
	if !slices.ContainsFunc(excess, func(e float64) bool { return e > 0 }) {
		return order
	}
	feasible := sort.Search(c.size, func(rank int) bool { return keys[order[rank]] >= 0 })
	costs, violations := c.penalty(order[:feasible], simd.CostRow), c.penalty(order[feasible:], simd.ViolationRow)
	for i, e := range excess {
		if s := k.ScoreOf(c.trials, i); e > 0 && keys[i] < 0 {
			keys[i] = simd.Score{Cost: s.Cost + float64(costs*e)}.Key(slack)
		} else if e > 0 {
			keys[i] = simd.Score{Violation: s.Violation + float64(violations*e)}.Key(slack)
		}
	}
	return c.ranking.Order(k.Level)
}

// penalty returns what a squared deviation outside the box adds to a row of the given candidates' scores.
// It follows their interquartile range, and so has the row's own units.
func (c *Strategy) penalty(order []int, row int) float64 {
	if len(order) == 0 {
		return 0
	}
	at := func(rank int) float64 { return *c.kernels.At(c.trials, order[rank], row) }
	spread := at(3*len(order)/4) - at(len(order)/4)
	if !(spread < math.MaxFloat64) {
		return 0
	}
	return outsidePenalty * spread / float64(c.kernels.Dim)
}
