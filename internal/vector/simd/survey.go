package simd

import (
	"math"
	"math/bits"
)

// Sum adds up each segment of learners, a whole number of blocks, and writes Width totals for it.
// The totals of the score rows mean nothing. Unused lanes must be at the origin.
func (k *Kernels) Sum(sums []float64, blocks []Vector, n, segment int) {
	blocks, sums = k.span(blocks, n), sums[:int(uint32(n+segment-1)/uint32(segment))*k.Width]
	switch k.Level {
	case AVX512:
		sumAVX512(&sums[0], &blocks[0], n, k.Width, segment)
	case AVX2:
		sumAVX2(&sums[0], &blocks[0], n, k.Width, segment)
	default:
		for ; len(sums) > 0; sums = sums[k.Width:] {
			end := min(segment/Lanes*k.Width, len(blocks))
			for row := FirstRow; row < FirstRow+k.Dim; row++ {
				var a, b, c, d, e, f, g, h float64
				for at := row; at < end; at += k.Width {
					x := &blocks[at]
					a, b, c, d, e, f, g, h = a+x[0], b+x[1], c+x[2], d+x[3], e+x[4], f+x[5], g+x[6], h+x[7]
				}
				sums[row] = ((a + b) + (c + d)) + ((e + f) + (g + h))
			}
			blocks = blocks[end:]
		}
	}
}

// Hash gives each learner a number that depends on all its variables. The bits are not well mixed.
func (k *Kernels) Hash(hashes []uint64, blocks []Vector, n int) {
	blocks, hashes = k.span(blocks, n), hashes[:Blocks(n)*Lanes]
	switch k.Level {
	case AVX512:
		hashAVX512(&hashes[0], &blocks[0], n, k.Width, k.Dim)
	case AVX2:
		hashAVX2(&hashes[0], &blocks[0], n, k.Width, k.Dim)
	default:
		for i := range hashes {
			var even, odd uint64
			for x := k.From(blocks, i)[FirstRow:][:2*k.pairs]; len(x) >= 2; x = x[2:] {
				even += math.Float64bits(x[0][uint(i)%Lanes])
				odd += math.Float64bits(x[1][uint(i)%Lanes])
				even, odd = even^even>>29, odd^odd>>23
			}
			hashes[i] = even + bits.RotateLeft64(odd, 32)
		}
	}
}
