// Package simd holds the vector kernels of the search. Each has a plain Go twin that defines it, and
// that the AVX2 and AVX-512 versions match bit for bit.
//
// Learners lie in blocks of eight, one to a lane. A block is a run of Width vectors: the costs, the
// violations, a vector for each variable, and zeros up to a multiple of four. Kernels take the number
// n of learners, which is at least 1, and may work on the unused lanes of the last block.
package simd

//go:generate go run -C gen . -pkg simd -out ../kernels_amd64.s -stubs ../kernels_amd64.go

// Lanes is the number of learners in a block.
const Lanes = 8

// The rows of a block.
const (
	CostRow = iota
	ViolationRow
	FirstRow // of the variables
)

// A Vector is one value for each learner of a block.
type Vector = [Lanes]float64

// Blocks returns the number of blocks that n learners take.
func Blocks(n int) int { return int(uint(n+Lanes-1) / Lanes) }

// Kernels are the kernels of one level for the learners of one box.
type Kernels struct {
	Level      Level
	Dim, Width int

	bounds      []float64         // lower and upper of each variable, then zeros to fill a pair
	pairs       int               // of variables: one random draw serves two
	laneOffsets [Lanes + 1]uint64 // from the first learner's random counter to the others'
}

// New returns the kernels for the box with the given bounds.
func New(level Level, lower, upper []float64) *Kernels {
	dim := len(lower)
	k := &Kernels{Level: level, Dim: dim, Width: (FirstRow + dim + 3) &^ 3, pairs: (dim + 1) / 2}
	k.bounds = make([]float64, 4*k.pairs)
	for j := range dim {
		k.bounds[2*j], k.bounds[2*j+1] = lower[j], upper[j]
	}
	for lane := range k.laneOffsets {
		k.laneOffsets[lane] = uint64(lane*k.pairs) * golden
	}
	return k
}

// NewBlocks returns room for n learners, all of them at the origin and Failed.
func (k *Kernels) NewBlocks(a *Arena, n int) []Vector {
	blocks := a.Vectors(Blocks(n) * k.Width)
	for i := range Lanes {
		k.SetScore(blocks, i, Failed())
	}
	for at := k.Width; at < len(blocks); at += k.Width {
		copy(blocks[at:], blocks[:FirstRow])
	}
	return blocks
}

// From returns the blocks from the one that holds learner i.
func (k *Kernels) From(blocks []Vector, i int) []Vector { return blocks[int(uint(i)/Lanes)*k.Width:] }

// At returns the place of one row of learner i.
func (k *Kernels) At(blocks []Vector, i, row int) *float64 {
	return &blocks[int(uint(i)/Lanes)*k.Width+row][uint(i)%Lanes]
}

// ScoreOf returns the score of learner i.
func (k *Kernels) ScoreOf(blocks []Vector, i int) Score {
	return Score{*k.At(blocks, i, CostRow), *k.At(blocks, i, ViolationRow)}
}

// SetScore sets the score of learner i.
func (k *Kernels) SetScore(blocks []Vector, i int, s Score) {
	*k.At(blocks, i, CostRow), *k.At(blocks, i, ViolationRow) = s.Cost, s.Violation
}

// Point copies the variables of learner i to x.
func (k *Kernels) Point(x []float64, blocks []Vector, i int) {
	rows := k.From(blocks, i)[FirstRow:][:len(x)]
	for j := range x {
		x[j] = rows[j][uint(i)%Lanes]
	}
}

// SetPoint copies x to the variables of learner i.
func (k *Kernels) SetPoint(blocks []Vector, i int, x []float64) {
	rows := k.From(blocks, i)[FirstRow:][:len(x)]
	for j, v := range x {
		rows[j][uint(i)%Lanes] = v
	}
}

// span cuts blocks to n learners. It panics if they are too short, which assembly would not.
func (k *Kernels) span(blocks []Vector, n int) []Vector { return blocks[:Blocks(n)*k.Width] }

// Extent returns the distance between the bounds of variable j.
func (k *Kernels) Extent(j int) float64 { return k.bounds[2*j+1] - k.bounds[2*j] }

// Bounds returns those of variable j.
func (k *Kernels) Bounds(j int) (lower, upper float64) { return k.bounds[2*j], k.bounds[2*j+1] }
