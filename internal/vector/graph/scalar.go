package graph

import (
	"math"
	"math/bits"
)

// These are the plain Go twins of sine and exponential: the same operations, less those that a single
// number lets a branch skip.

// Sine returns sin(x + quarters*pi/2), with the bits of Sin and Cos.
func Sine(x float64, quarters uint64) float64 {
	var r float64
	var quadrant uint64
	if math.Abs(x) <= HugeAngle {
		shifted := math.FMA(x, 2/math.Pi, roundingShift)
		k := shifted - roundingShift
		r = math.FMA(k, -halfPi3, math.FMA(k, -halfPi2, math.FMA(k, -halfPi1, x)))
		quadrant = math.Float64bits(shifted)
	} else {
		r, quadrant = reduceHuge(x)
	}
	z := r * r
	if quadrant += quarters; quadrant&1 == 0 {
		p := math.FMA(math.FMA(math.FMA(sin6, z, sin5), z, sin4), z, sin3)
		r = math.FMA(r*z, math.FMA(math.FMA(p, z, sin2), z, sin1), r)
	} else {
		p := math.FMA(math.FMA(math.FMA(math.FMA(cos7, z, cos6), z, cos5), z, cos4), z, cos3)
		r = math.FMA(math.FMA(math.FMA(p, z, cos2), z, -0.5), z, 1)
	}
	return math.Float64frombits(math.Float64bits(r) ^ quadrant>>1<<63)
}

// Exponential returns exp(x), with the bits of Exp.
func Exponential(x float64) float64 {
	if x < expLowest {
		return 0
	}
	if x > expHighest {
		return math.Inf(1)
	}
	shifted := math.FMA(x, math.Log2E, expShift)
	k := shifted - expShift
	r := math.FMA(k, -ln2Rest, math.FMA(k, -math.Ln2, x))
	p := math.FMA(math.FMA(math.FMA(math.FMA(exp11, r, exp10), r, exp9), r, exp8), r, exp7)
	p = math.FMA(math.FMA(math.FMA(math.FMA(p, r, exp6), r, exp5), r, exp4), r, exp3)
	p = math.FMA(math.FMA(math.FMA(p, r, exp2), r, 1), r, 1)
	exponent := math.Float64bits(shifted)
	half := exponent >> 1
	return float64(p * math.Float64frombits(half<<52) * math.Float64frombits((exponent-half)<<52))
}

// twoOverPi holds the binary digits of 2/pi, with the point after the first word.
var twoOverPi = [...]uint64{
	0, 0xa2f9836e4e441529, 0xfc2757d1f534ddc0, 0xdb6295993c439041, 0xfe5163abdebbc561,
	0xb7246e3a424dd2e0, 0x06492eea09d1921c, 0xfe1deb1cb129a73e, 0xe88235f52ebb4484, 0xe99c7026b45f7e41,
	0x3991d639835339f4, 0x9c845f8bbdf9283b, 0x1ff897ffde05980f, 0xef2f118b5a0a6d1f, 0x6d367ecf27cb09b7,
	0x4f463f669e5fea2d, 0x7527bac7ebe5f17b, 0x3d0739f78a5292ea, 0x6bfb5fb11f8d5d08, 0x56033046fc7b6bab,
}

// reduceHuge splits an angle beyond HugeAngle into quarter turns and a rest, as Payne and Hanek do: only
// 192 digits of 2/pi bear on x*2/pi modulo 4.
func reduceHuge(x float64) (r float64, quadrant uint64) {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return math.NaN(), 0
	}
	fraction, exponent := math.Frexp(math.Abs(x))
	mantissa, first := uint64(fraction*(1<<53)), uint(exponent-53+62)
	digits := func(word uint) uint64 {
		word += first / 64
		return twoOverPi[word]<<(first%64) | twoOverPi[word+1]>>(64-first%64)
	}
	carried, low := bits.Mul64(mantissa, digits(2))
	high, middle := bits.Mul64(mantissa, digits(1))
	middle, carry := bits.Add64(middle, carried, 0)
	high += mantissa*digits(0) + carry

	quadrant = (high + 1<<61) >> 62
	high, middle = high<<2|middle>>62, middle<<2|low>>62
	scale := math.Pi / 2 * 0x1p-64
	if int64(high) < 0 {
		high, middle, scale = ^high, ^middle, -scale
	}
	if x < 0 {
		quadrant, scale = -quadrant, -scale
	}
	rest := float64(high&0x7ff) + float64(float64(middle)*0x1p-64)
	return math.FMA(float64(high&^0x7ff), scale, rest*scale), quadrant
}
