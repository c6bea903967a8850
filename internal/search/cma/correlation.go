package cma

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// leastPivot is near the rounding error of a pivot.
const leastPivot = 1e-15

// A correlation is a symmetric matrix, and the Cholesky factor of what it was when last refactored.
type correlation struct {
	level           simd.Level
	dim, side       int           // in variables, and in tiles
	tiles           []simd.Vector // those of the lower triangle, row by row
	sound           []simd.Vector // the tiles as they were when last refactored
	factor          []float64     // by rows, of side tiles each
	deviations      []float64     // that refactor took out
	inverses, panel []simd.Vector // for refactor
	// freedom is the least deviation that a variable has once those before it are known.
	freedom float64
}

func newCorrelation(level simd.Level, dim int) *correlation {
	side := simd.Blocks(dim)
	triangle := side * (side + 1) / 2 * simd.Lanes
	return &correlation{level: level, dim: dim, side: side,
		tiles: simd.NewVectors(triangle), sound: simd.NewVectors(triangle),
		factor: make([]float64, side*side*simd.Lanes*simd.Lanes), deviations: make([]float64, dim),
		inverses: simd.NewVectors(side), panel: simd.NewVectors(side * simd.Lanes)}
}

func (c *correlation) tile(row, column int) *simd.Tile {
	return (*simd.Tile)(c.tiles[(row*(row+1)/2+column)*simd.Lanes:])
}

func (c *correlation) diagonal(i int) *float64 {
	return &c.tile(i/simd.Lanes, i/simd.Lanes)[i%simd.Lanes][i%simd.Lanes]
}

func (c *correlation) factorRow(i int) []float64 { return c.factor[i*c.side*simd.Lanes:] }

func (c *correlation) reset() {
	clear(c.tiles)
	clear(c.factor)
	for i := range c.dim {
		*c.diagonal(i), c.factorRow(i)[i] = 1, 1
	}
	c.freedom = 1
	copy(c.sound, c.tiles)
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

// refactor scales the matrix to a unit diagonal and factors it. If the matrix is not positive definite,
// it goes back to the last one that was, and reports false.
func (c *correlation) refactor() bool {
	if c.normalise(); c.factorise() {
		copy(c.sound, c.tiles)
		return true
	}
	copy(c.tiles, c.sound)
	c.factorise()
	return false
}

func (c *correlation) factorise() bool {
	c.freedom = 1
	for column := range c.side {
		c.loadPanel(column)
		if !c.factorPanel(column * simd.Lanes) {
			return false
		}
	}
	return true
}

func (c *correlation) normalise() {
	inverses := simd.Floats(c.inverses)
	for i := range c.dim {
		c.deviations[i] = math.Sqrt(*c.diagonal(i))
		inverses[i] = 1 / c.deviations[i]
		for column := range i/simd.Lanes + 1 {
			entries := &c.tile(i/simd.Lanes, column)[i%simd.Lanes]
			for lane, inverse := range &c.inverses[column] {
				entries[lane] *= inverse * inverses[i]
			}
		}
	}
}

// loadPanel copies a column of tiles to the panel, less what the factor's earlier columns explain.
func (c *correlation) loadPanel(column int) {
	first := column * simd.Lanes
	for lane := range simd.Lanes {
		for j, entry := range c.factorRow(first + lane)[:first] {
			c.panel[j][lane] = -entry
		}
	}
	for row := column; row < c.side; row++ {
		tile := (*simd.Tile)(c.panel[row*simd.Lanes:])
		if *tile = *c.tile(row, column); first > 0 {
			c.level.Product(tile, 1, c.factorRow(row*simd.Lanes), c.side*simd.Lanes, 1, c.panel[:first])
		}
	}
}

// factorPanel works out the eight columns of the factor from first on.
func (c *correlation) factorPanel(first int) bool {
	rows := c.panel[first:c.dim]
	for j := range min(simd.Lanes, len(rows)) {
		above := &rows[j]
		pivot := above[j] - dot(above, above, j)
		if !(pivot > leastPivot) {
			return false
		}
		above[j] = math.Sqrt(pivot)
		clear(above[j+1:])
		c.freedom = min(c.freedom, above[j])
		for i, inverse := j+1, 1/above[j]; i < len(rows); i++ {
			rows[i][j] = (rows[i][j] - dot(above, &rows[i], j)) * inverse
		}
	}
	for i := range rows {
		*(*simd.Vector)(c.factorRow(first + i)[first:]) = rows[i]
	}
	return true
}

func dot(a, b *simd.Vector, n int) (sum float64) {
	for i, v := range b[:n] {
		sum += float64(a[i] * v)
	}
	return sum
}

func (c *correlation) transfer(state *codec.Codec) {
	codec.Fixed(state, simd.Floats(c.tiles))
	codec.Fixed(state, simd.Floats(c.sound))
	codec.Fixed(state, c.factor)
	codec.Float(state, &c.freedom)
}
