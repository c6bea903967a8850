package simd

// Teach sets each trial to its learner plus step, clamped to the box.
func (k *Kernels) Teach(trials, blocks []Vector, n int, step []float64) {
	trials, blocks, step = k.span(trials, n), k.span(blocks, n), step[:k.Dim]
	switch k.Level {
	case AVX512:
		teachAVX512(&trials[0], &blocks[0], n, k.Width, k.Dim, &step[0], &k.bounds[0])
	case AVX2:
		teachAVX2(&trials[0], &blocks[0], n, k.Width, k.Dim, &step[0], &k.bounds[0])
	default:
		for j, move := range step {
			lower, upper := k.bounds[2*j], k.bounds[2*j+1]
			for at := FirstRow + j; at < len(blocks); at += k.Width {
				trial, x := &trials[at], &blocks[at]
				for lane := range trial {
					trial[lane] = clamp(x[lane]+move, lower, upper)
				}
			}
		}
	}
}

// Partners draws for each of n learners, numbered from self in a group of size learners, another one
// of the group. It writes that number plus base. Learner self uses number first of the stream.
func (k *Kernels) Partners(out []uint64, n int, random Stream, first, self, size, base int) {
	out = out[:Blocks(n)*Lanes]
	switch k.Level {
	case AVX512:
		partnersAVX512(&out[0], n, random.counter(first), self, size-1, base)
	case AVX2:
		partnersAVX2(&out[0], n, random.counter(first), self, size-1, base)
	default:
		for i := range out {
			partner := random.Below(first+i, size-1)
			out[i] = uint64(base+partner) + uint64(self+i-1-partner)>>63 // skips self without a branch
		}
	}
}

// Learn takes trials that hold each learner's partner. It sets each to its learner, moved by a random
// share of each variable's difference toward a better partner or away from a worse one, and clamped.
// Learner i of the population, of which this is learner first, draws the pairs from i*ceil(Dim/2) on.
func (k *Kernels) Learn(trials, blocks []Vector, n int, random Stream, first int, slack float64) {
	trials, blocks = k.span(trials, n), k.span(blocks, n)
	counter := random.counter(first * k.pairs)
	switch k.Level {
	case AVX512:
		learnAVX512(&trials[0], &blocks[0], n, k.Width, k.pairs, &k.bounds[0], slack, counter, &k.laneOffsets[0])
	case AVX2:
		learnAVX2(&trials[0], &blocks[0], n, k.Width, k.pairs, &k.bounds[0], slack, counter, &k.laneOffsets[0])
	default:
		for at := 0; at < len(blocks); at += k.Width {
			k.learnBlock(trials[at:at+k.Width], blocks[at:at+k.Width], counter, slack)
			counter += k.laneOffsets[Lanes]
		}
	}
}

func (k *Kernels) learnBlock(trial, block []Vector, counter uint64, slack float64) {
	var scales Vector
	for lane, ahead := 0, betterLanes(block, trial, slack); lane < Lanes; lane, ahead = lane+1, ahead>>1 {
		scales[lane] = float64(int(ahead&1)*2-1) * 0x1p-32
	}
	for pair := range k.pairs {
		x, t := (*[2]Vector)(block[FirstRow+2*pair:]), (*[2]Vector)(trial[FirstRow+2*pair:])
		bounds := (*[4]float64)(k.bounds[4*pair:])
		for lane := range Lanes {
			r0, r1 := halves(mix(counter+k.laneOffsets[lane]), scales[lane])
			t[0][lane] = clamp(x[0][lane]+float64(r0*(x[0][lane]-t[0][lane])), bounds[0], bounds[1])
			t[1][lane] = clamp(x[1][lane]+float64(r1*(x[1][lane]-t[1][lane])), bounds[2], bounds[3])
		}
		counter += golden
	}
}

func clamp(v, lower, upper float64) float64 {
	if v <= lower {
		return lower
	}
	if v >= upper {
		return upper
	}
	return v
}
