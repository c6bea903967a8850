package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func sum(t *target) {
	t.begin("sum", "func(sums *float64, blocks *[8]float64, n, width, segment int)")
	sums, blocks, stride, left := integer("sums"), integer("blocks"), blockBytes(), integer("n")
	transpose, nextSegment := t.transposer(), newLabel()
	Label(nextSegment)
	learners, block := integer("segment"), GP64()
	CMPQ(left, learners)
	CMOVQLT(left, learners)
	repeat(integer("width"), 4, func() {
		var halves []Op
		t.eachPart(func(part int) {
			totals := [4]vector{t.zero(), t.zero(), t.zero(), t.zero()}
			MOVQ(blocks, block)
			repeat(copyOf(learners), blockLanes, func() {
				for k, total := range totals {
					VADDPD(row(block, k, part), total, total)
				}
				advance(stride, block)
			})
			lanes := transpose(totals)
			half := t.do(VADDPD, t.do(VADDPD, lanes[0], lanes[1]), t.do(VADDPD, lanes[2], lanes[3]))
			halves = append(halves, half.AsY())
			if t.wide() {
				halves = append(halves, YMM())
				VEXTRACTF64X4(U8(1), half, halves[1])
			}
		})
		VADDPD(halves[1], halves[0], halves[0])
		VMOVUPD(halves[0], Mem{Base: sums})
		advance(U8(32), sums)
		advance(U32(4*rowBytes), blocks)
	})
	// The last pass ended four rows short of the end of the block after the segment.
	SUBQ(stride, block)
	LEAQ(row(block, 4, 0), blocks)
	SUBQ(learners, left)
	JG(LabelRef(nextSegment))
}

func hash(t *target) {
	t.begin("hash", "func(hashes *uint64, blocks *[8]float64, n, width, dim int)")
	hashes, blocks := integer("hashes"), integer("blocks")
	t.eachBlock(blockBytes(), []reg.Register{blocks}, func(part int) {
		// Two chains, over odd and even variables, hide each other's latency.
		chains, block := []vector{t.zero(), t.zero()}, copyOf(blocks)
		repeat(integer("dim"), 2, func() {
			for k, h := range chains {
				VPADDQ(row(block, firstRow+k, part), h, h)
				VXORPD(t.do(VPSRLQ, h, U8(29-6*k)), h, h)
			}
			advance(U32(2*rowBytes), block)
		})
		VMOVUPD(t.do(VPADDQ, chains[0], t.do(VPSHUFD, chains[1], U8(0xb1))), Mem{Base: hashes})
		advance(U8(8*t.lanes), hashes)
	})
}
