package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// The rows of a simd.Variation.
const (
	stepRow = iota
	rateRow
	forcedRow
)

func vary(t *target) {
	t.begin("vary", "func(block, others, variation *[8]float64, width, pairs int, bounds *float64, "+
		"counter uint64, laneOffsets *uint64)")
	variation, stride, mix := integer("variation"), blockBytes(), t.mixer()
	counterStep, lowHalf := t.constant(golden), t.constant(1<<32-1)
	exponent, half, one := t.float(0x1p20), t.float(0.5), t.float(1)
	t.eachPart(func(part int) {
		block, guide, bounds := integer("block"), integer("others"), integer("bounds")
		counter := t.do(VPADDQ, t.broadcastParam("counter"), row(integer("laneOffsets"), 0, part))
		j := t.zero()
		repeat(integer("pairs"), 1, func() {
			drawn := mix(counter)
			for k, bits := range []vector{t.do(VANDPD, drawn, lowHalf), t.do(VPSRLQ, drawn, U8(32))} {
				chance := t.do(VSUBPD, t.do(VORPD, bits, exponent), exponent)
				moves := t.either(t.compare(chance, less, row(variation, rateRow, part)),
					t.compare(j, equal, row(variation, forcedRow, part)))
				own, other := t.load(row(block, firstRow+k, part)), row(guide, firstRow+k, part)
				pull := t.do(VSUBPD, t.load(other), own)
				difference := t.do(VSUBPD, t.load(other.Idx(stride, 1)), other.Idx(stride, 2))
				moved := t.do(VADDPD, own, t.do(VMULPD, t.do(VADDPD, pull, difference), row(variation, stepRow, part)))
				inside := t.clamp(moved, t.broadcast(Mem{Base: bounds, Disp: 16 * k}),
					t.broadcast(Mem{Base: bounds, Disp: 16*k + 8}))
				moved = t.choose(t.compare(inside, equal, moved), moved, t.do(VMULPD, t.do(VADDPD, own, inside), half))
				VMOVUPD(t.choose(moves, moved, own), row(block, firstRow+k, part))
				VADDPD(one, j, j)
			}
			VPADDQ(counterStep, counter, counter)
			advance(U32(2*rowBytes), block, guide)
			advance(U8(32), bounds)
		})
	})
}
