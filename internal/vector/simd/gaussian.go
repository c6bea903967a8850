package simd

import "math"

const (
	// The sum of four uniform 16-bit numbers has this mean, and the inverse of this deviation.
	sumMean  = 2 * (1<<16 - 1)
	sumScale = 1.7320508075688772 / (1 << 16)
)

// Normals fills out with nearly normal numbers of mean 0 and variance 1, each the sum of four uniform
// ones, and sets squares to the sum of their squares in each lane. It uses the stream's numbers from first.
func (l Level) Normals(out []Vector, squares *Vector, random Stream, first int) {
	switch l {
	case AVX512:
		normalsAVX512(&out[0], squares, len(out), random.counter(first))
	case AVX2:
		normalsAVX2(&out[0], squares, len(out), random.counter(first))
	default:
		*squares = Vector{}
		for row := range out {
			for lane := range Lanes {
				z := Normal(random.Bits(first + row*Lanes + lane))
				out[row][lane], squares[lane] = z, squares[lane]+float64(z*z)
			}
		}
	}
}

// Normal turns random bits into one of the numbers of Normals.
func Normal(bits uint64) float64 {
	const alternate = 0x0000ffff0000ffff
	pairs := bits&alternate + bits>>16&alternate
	return float64(float64(int64(pairs&(1<<32-1)+pairs>>32)-sumMean) * sumScale)
}

// A Tile is eight rows of a matrix of eight columns.
type Tile = [Lanes]Vector

// Product sets row i of out to keep times itself, plus the sum over t of a[i*rowStep+t*termStep] * b[t].
func (l Level) Product(out *Tile, keep float64, a []float64, rowStep, termStep int, b []Vector) {
	_ = a[(Lanes-1)*rowStep+(len(b)-1)*termStep]
	switch l {
	case AVX512:
		productAVX512(&out[0], keep, &a[0], rowStep, termStep, &b[0], len(b))
	case AVX2:
		productAVX2(&out[0], keep, &a[0], rowStep, termStep, &b[0], len(b))
	default:
		for i := range out {
			o, at := &out[i], i*rowStep
			s0, s1, s2, s3 := keep*o[0], keep*o[1], keep*o[2], keep*o[3]
			s4, s5, s6, s7 := keep*o[4], keep*o[5], keep*o[6], keep*o[7]
			for t := range b {
				f, v := a[at], &b[t]
				s0, s1 = math.FMA(f, v[0], s0), math.FMA(f, v[1], s1)
				s2, s3 = math.FMA(f, v[2], s2), math.FMA(f, v[3], s3)
				s4, s5 = math.FMA(f, v[4], s4), math.FMA(f, v[5], s5)
				s6, s7 = math.FMA(f, v[6], s6), math.FMA(f, v[7], s7)
				at += termStep
			}
			*o = Vector{s0, s1, s2, s3, s4, s5, s6, s7}
		}
	}
}

// Place sets variable j of one block to centre[j] + scales[j]*steps[j], clamped to the box. Excess
// gets the sum of the squares of what was cut off, each times inverses[j].
func (k *Kernels) Place(block, steps []Vector, excess *Vector, centre, scales, inverses []float64) {
	block, steps = block[:k.Width], steps[:k.Dim]
	centre, scales, inverses = centre[:k.Dim], scales[:k.Dim], inverses[:k.Dim]
	switch k.Level {
	case AVX512:
		placeAVX512(&block[0], &steps[0], excess, k.Dim, &centre[0], &scales[0], &inverses[0], &k.bounds[0])
	case AVX2:
		placeAVX2(&block[0], &steps[0], excess, k.Dim, &centre[0], &scales[0], &inverses[0], &k.bounds[0])
	default:
		*excess = Vector{}
		for j := range steps {
			for lane, step := range &steps[j] {
				moved := centre[j] + float64(scales[j]*step)
				inside := clamp(moved, k.bounds[2*j], k.bounds[2*j+1])
				cut := (moved - inside) * inverses[j]
				block[FirstRow+j][lane], excess[lane] = inside, excess[lane]+float64(cut*cut)
			}
		}
	}
}

// Transpose sets out to the transpose of in, which is another tile.
func (l Level) Transpose(out, in *Tile) {
	switch l {
	case AVX512:
		transposeAVX512(&out[0], &in[0])
	case AVX2:
		transposeAVX2(&out[0], &in[0])
	default:
		for i := range out {
			out[i] = Vector{in[0][i], in[1][i], in[2][i], in[3][i], in[4][i], in[5][i], in[6][i], in[7][i]}
		}
	}
}

// Moments sets weighted[k] to second[k]*rows[k]. It sets sums to the totals of first[k]*rows[k], and of
// second[k] times the square of rows[k].
func (l Level) Moments(sums *[2]Vector, weighted, rows []Vector, first, second []float64) {
	weighted, first, second = weighted[:len(rows)], first[:len(rows)], second[:len(rows)]
	switch l {
	case AVX512:
		momentsAVX512(&sums[0], &weighted[0], &rows[0], len(rows), &first[0], &second[0])
	case AVX2:
		momentsAVX2(&sums[0], &weighted[0], &rows[0], len(rows), &first[0], &second[0])
	default:
		*sums = [2]Vector{}
		for k := range rows {
			for lane, v := range &rows[k] {
				w := second[k] * v
				weighted[k][lane] = w
				sums[0][lane], sums[1][lane] = sums[0][lane]+float64(first[k]*v), sums[1][lane]+float64(w*v)
			}
		}
	}
}
