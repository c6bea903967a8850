package simd

// A Variation says how each learner x of a block becomes a trial: some of its variables move to
// x + Step*((Guide - x) + (Plus - Minus)).
type Variation struct {
	Step   Vector
	Rate   Vector // the chance that a variable moves
	Forced Vector // the number of a variable that moves in any case
}

// Vary turns one block of learners into trials. Others holds three blocks: Guide, Plus and Minus. A
// variable that would leave the box goes half way to the bound. Random numbers are used as by Learn.
func (k *Kernels) Vary(block, others []Vector, v *Variation, random Stream, first int) {
	block, others = block[:k.Width], others[:3*k.Width]
	counter := random.counter(first * k.pairs)
	switch k.Level {
	case AVX512:
		varyAVX512(&block[0], &others[0], &v.Step, k.Width, k.pairs, &k.bounds[0], counter, &k.laneOffsets[0])
	case AVX2:
		varyAVX2(&block[0], &others[0], &v.Step, k.Width, k.pairs, &k.bounds[0], counter, &k.laneOffsets[0])
	default:
		for pair := range k.pairs {
			var chances [2]Vector
			for lane := range Lanes {
				chances[0][lane], chances[1][lane] = halves(mix(counter+k.laneOffsets[lane]), 0x1p-32)
			}
			k.varyRow(block, others, v, 2*pair, &chances[0])
			k.varyRow(block, others, v, 2*pair+1, &chances[1])
			counter += golden
		}
	}
}

func (k *Kernels) varyRow(block, others []Vector, v *Variation, j int, chances *Vector) {
	row, lower, upper := FirstRow+j, k.bounds[2*j], k.bounds[2*j+1]
	own, guide, plus, minus := &block[row], &others[row], &others[k.Width+row], &others[2*k.Width+row]
	for lane, x := range own {
		if chances[lane] < v.Rate[lane] || v.Forced[lane] == float64(j) {
			moved := x + float64(v.Step[lane]*((guide[lane]-x)+(plus[lane]-minus[lane])))
			if inside := clamp(moved, lower, upper); inside != moved {
				moved = (x + inside) * 0.5
			}
			own[lane] = moved
		}
	}
}
