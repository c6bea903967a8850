//go:build !amd64 || purego

package simd

// Fastest returns Off: this build has no assembly.
func Fastest() Level { return Off }

// No level calls these here. They let the kernels' switches compile.
var (
	teachAVX2, teachAVX512       func(trials, blocks *Vector, n, width, dim int, step, bounds *float64)
	partnersAVX2, partnersAVX512 func(out *uint64, n int, counter uint64, self, others, base int)
	learnAVX2, learnAVX512       func(trials, blocks *Vector, n, width, pairs int, bounds *float64,
		slack float64, counter uint64, laneOffsets *uint64)
	scoreAVX2, scoreAVX512   func(trials *Vector, n, width int, sign float64) int
	acceptAVX2, acceptAVX512 func(blocks, trials *Vector, n, width int, slack float64) int
	bestAVX2, bestAVX512     func(blocks *Vector, n, width int, slack float64) int
	toRowsAVX2, toRowsAVX512 func(rows *float64, blocks *Vector, n, width int)
	gatherAVX2, gatherAVX512 func(blocks *Vector, rows *float64, indices *uint64, n, width int)
	sumAVX2, sumAVX512       func(sums *float64, blocks *Vector, n, width, segment int)
	hashAVX2, hashAVX512     func(hashes *uint64, blocks *Vector, n, width, dim int)

	varyAVX2, varyAVX512 func(block, others, variation *Vector, width, pairs int, bounds *float64,
		counter uint64, laneOffsets *uint64)
	countLessAVX2, countLessAVX512 func(less, keys *int64, n int)
	normalsAVX2, normalsAVX512     func(out, squares *Vector, n int, counter uint64)
	productAVX2, productAVX512     func(out *Vector, keep float64, a *float64, rowStep, termStep int, b *Vector, terms int)
	placeAVX2, placeAVX512         func(block, steps, excess *Vector, dim int, centre, scales, inverses, bounds *float64)
	transposeAVX2, transposeAVX512 func(out, in *Vector)
	momentsAVX2, momentsAVX512     func(sums, weighted, rows *Vector, n int, first, second *float64)
)
