package cma

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/simd"
)

// leastPivot is near the rounding error of a pivot.
const leastPivot = 1e-15

// A correlation is a symmetric matrix, and the Cholesky factor of what it was when last refactored.
type correlation struct {
	level      simd.Level
	dim, side  int           // in variables, and in tiles
	tiles      []simd.Vector // those of the lower triangle, row by row
	factor     []float64     // by rows, of side tiles each
	deviations []float64     // that refactor took out
	inverses   []float64     // of the factor's diagonal
	// freedom is the least deviation that a variable has once those before it are known.
	freedom float64
}

func newCorrelation(level simd.Level, dim int) *correlation {
	side := simd.Blocks(dim)
	return &correlation{level: level, dim: dim, side: side, tiles: simd.NewVectors(side * (side + 1) / 2 * simd.Lanes),
		factor: make([]float64, side*side*simd.Lanes*simd.Lanes), deviations: make([]float64, dim),
		inverses: make([]float64, dim)}
}

func (c *correlation) tile(row, column int) *simd.Tile {
	return (*simd.Tile)(c.tiles[(row*(row+1)/2+column)*simd.Lanes:])
}

func (c *correlation) at(i, j int) *float64 {
	return &c.tile(i>>3, j>>3)[i&7][j&7]
}

func (c *correlation) factorRow(i int) []float64 { return c.factor[i*c.side*simd.Lanes:] }

func (c *correlation) reset() {
	clear(c.tiles)
	clear(c.factor)
	for i := range c.dim {
		*c.at(i, i), c.factorRow(i)[i] = 1, 1
	}
	c.freedom = 1
}

// correlate turns one block of independent numbers into correlated ones.
func (c *correlation) correlate(out, in []simd.Vector) {
	for first := 0; first < c.dim; first += simd.Lanes {
		c.level.Product((*simd.Tile)(out[first:]), 0, c.factorRow(first), c.side*simd.Lanes, 1,
			in[:min(first+simd.Lanes, c.dim)])
	}
}

// update scales one row of tiles by keep, and adds the outer products of weighted, which holds eight
// variables of each term, with the terms. Those lie in strips of eight variables, one after another.
func (c *correlation) update(row int, keep float64, weighted, terms []simd.Vector) {
	for column := range row + 1 {
		c.level.Product(c.tile(row, column), keep, simd.Floats(weighted), 1, simd.Lanes,
			terms[column*len(weighted):][:len(weighted)])
	}
}

// refactor scales the matrix to a unit diagonal and factors it. It reports false if the matrix is not
// positive definite, and the factor is then of no use.
func (c *correlation) refactor() bool {
	least := 1.0
	for i := range c.dim {
		c.deviations[i] = math.Sqrt(*c.at(i, i))
		c.inverses[i] = 1 / c.deviations[i]
		for j, inverse := range c.inverses[:i+1] {
			entry := c.at(i, j)
			*entry *= inverse * c.inverses[i]
			c.factorRow(i)[j] = *entry
		}
	}
	for j := range c.dim {
		above := c.factorRow(j)[:j+1]
		pivot := above[j] - dot(above[:j], above)
		if !(pivot > leastPivot) {
			return false
		}
		above[j] = math.Sqrt(pivot)
		least = min(least, above[j])
		for i, inverse := j+1, 1/above[j]; i < c.dim; i++ {
			row := c.factorRow(i)
			row[j] = (row[j] - dot(above[:j], row)) * inverse
		}
	}
	c.freedom = least
	return true
}

func dot(a, b []float64) (sum float64) {
	for i, v := range b[:len(a)] {
		sum += float64(a[i] * v)
	}
	return sum
}

func (c *correlation) transfer(state *codec.Codec) {
	codec.Fixed(state, simd.Floats(c.tiles))
	codec.Fixed(state, c.factor)
	codec.Float(state, &c.freedom)
}
