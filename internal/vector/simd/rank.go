package simd

import (
	"cmp"
	"math"
	"slices"
)

// mostCounted is the number of keys up to which comparing all pairs on vectors beats sorting.
const mostCounted = 768

// Key returns a number that orders scores as Better does, but for the last bit of a value, and for the
// costs of scores with the same violation beyond the slack. It is negative for those within it.
func (s Score) Key(slack float64) int64 {
	if s.Violation > slack {
		return int64(math.Float64bits(s.Violation) >> 1)
	}
	bits := int64(math.Float64bits(s.Cost + 0))
	return (bits^int64(uint64(bits>>63)>>1))>>1 - 1<<62
}

// A Ranking orders scores, and keeps its memory from call to call.
type Ranking struct {
	Keys    []int64 // for the caller to fill
	order   []int
	scratch []int64
}

// Resize makes room for n keys.
func (r *Ranking) Resize(n int) {
	if padded := Blocks(n) * Lanes; padded > len(r.order) {
		r.Keys, r.order, r.scratch = make([]int64, padded), make([]int, padded), make([]int64, 2*padded)
	}
	r.Keys = r.Keys[:n]
	for i := n; i%Lanes != 0; i++ {
		r.Keys[:i+1][i] = math.MaxInt64 // vector code reads to the end of the block
	}
}

// Order returns the positions of the keys, from the least key, and equal keys from the first.
func (r *Ranking) Order(level Level) []int {
	keys, order := r.Keys, r.order[:len(r.Keys)]
	if level == Off || len(keys) > mostCounted {
		for i := range order {
			order[i] = i
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), a-b) })
		return order
	}
	less, taken := r.scratch[:len(r.order)], r.scratch[len(r.order):][:len(keys)]
	if level == AVX512 {
		countLessAVX512(&less[0], &keys[0], len(keys))
	} else {
		countLessAVX2(&less[0], &keys[0], len(keys))
	}
	clear(taken)
	for i, rank := range less[:len(keys)] {
		order[rank+taken[rank]] = i
		taken[rank]++
	}
	return order
}
