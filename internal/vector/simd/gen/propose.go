package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const golden = 0x9e3779b97f4a7c15

// mixer returns SplitMix64's output function.
func (t *target) mixer() func(vector) vector {
	first, second := t.multiplier(0xbf58476d1ce4e5b9), t.multiplier(0x94d049bb133111eb)
	return func(z vector) vector { return t.xorShift(second(t.xorShift(first(t.xorShift(z, 30)), 27)), 31) }
}

func (t *target) xorShift(z vector, bits uint8) vector {
	return t.do(VXORPD, z, t.do(VPSRLQ, z, U8(bits)))
}

// multiplier returns a 64-bit multiplication by a constant, which AVX2 builds from 32-bit ones.
func (t *target) multiplier(factor uint64) func(vector) vector {
	low := t.constant(factor)
	if t.wide() {
		// In place, since some CPUs wait for the old value of this instruction's destination.
		return func(z vector) vector { VPMULLQ(low, z, z); return z }
	}
	high := t.constant(factor >> 32)
	return func(z vector) vector {
		cross := t.do(VPADDQ, t.do(VPMULUDQ, z, high), t.do(VPMULUDQ, t.do(VPSRLQ, z, U8(32)), low))
		return t.do(VPADDQ, t.do(VPMULUDQ, z, low), t.do(VPSLLQ, cross, U8(32)))
	}
}

func (t *target) clamp(v, lower, upper vector) vector {
	return t.do(VMINPD, t.do(VMAXPD, v, lower), upper)
}

func teach(t *target) {
	t.begin("teach", "func(trials, blocks *[8]float64, n, width, dim int, step, bounds *float64)")
	trials, blocks, stride := integer("trials"), integer("blocks"), blockBytes()
	steps, bounds := integer("step"), integer("bounds")
	repeat(integer("dim"), 1, func() {
		step := t.broadcast(Mem{Base: steps})
		lower, upper := t.broadcast(Mem{Base: bounds}), t.broadcast(Mem{Base: bounds, Disp: 8})
		trial, block := copyOf(trials), copyOf(blocks)
		t.eachBlock(stride, []reg.Register{trial, block}, func(part int) {
			VMOVUPD(t.clamp(t.do(VADDPD, step, row(block, firstRow, part)), lower, upper), row(trial, firstRow, part))
		})
		advance(U8(rowBytes), trials, blocks)
		advance(U8(8), steps)
		advance(U8(16), bounds)
	})
}

func partners(t *target) {
	t.begin("partners", "func(out *uint64, n int, counter uint64, self, others, base int)")
	out, mix := integer("out"), t.mixer()
	counter := t.do(VPADDQ, t.broadcastParam("counter"), table(func(lane uint64) uint64 { return lane * golden }))
	self := t.do(VPADDQ, t.broadcastParam("self"), table(func(lane uint64) uint64 { return lane }))
	others, base := t.broadcastParam("others"), t.broadcastParam("base")
	next := t.do(VPADDQ, base, t.constant(1))
	counterStep, selfStep := t.constant(uint64(t.lanes)*golden), t.constant(uint64(t.lanes))
	repeat(integer("n"), blockLanes, func() {
		t.eachPart(func(part int) {
			drawn := t.do(VPSRLQ, t.do(VPMULUDQ, mix(counter), others), U8(32))
			VMOVUPD(t.do(VPADDQ, drawn, t.choose(t.greater(self, drawn), base, next)), row(out, 0, part))
			VPADDQ(counterStep, counter, counter)
			VPADDQ(selfStep, self, self)
		})
		advance(U8(rowBytes), out)
	})
}

func learn(t *target) {
	t.begin("learn", "func(trials, blocks *[8]float64, n, width, pairs int, bounds *float64, slack float64, "+
		"counter uint64, laneOffsets *uint64)")
	trials, blocks, stride := integer("trials"), integer("blocks"), blockBytes()
	offsets := integer("laneOffsets")
	counters := t.do(VPADDQ, t.broadcastParam("counter"), Mem{Base: offsets})
	nextLanes := t.broadcast(Mem{Base: offsets, Disp: 8 * t.lanes})
	slack, mix, counterStep, lowHalf := t.broadcastParam("slack"), t.mixer(), t.constant(golden), t.constant(1<<32-1)
	away, toward := t.float(0x1p20), t.load(t.float(-0x1p20))
	t.eachBlock(stride, []reg.Register{trials, blocks}, func(part int) {
		// 32 bits under the exponent of ±2^20, less ±2^20, are ±r: the direction comes free.
		exponent := t.choose(t.better(blocks, trials, part, slack), away, toward)
		trial, block, bounds, counter := copyOf(trials), copyOf(blocks), integer("bounds"), t.load(counters)
		repeat(integer("pairs"), 1, func() {
			drawn := mix(counter)
			for k, bits := range []vector{t.do(VANDPD, drawn, lowHalf), t.do(VPSRLQ, drawn, U8(32))} {
				r := t.do(VSUBPD, t.do(VORPD, bits, exponent), exponent)
				own := t.load(row(block, firstRow+k, part))
				moved := t.do(VADDPD, own, t.do(VMULPD, r, t.do(VSUBPD, own, row(trial, firstRow+k, part))))
				lower, upper := t.broadcast(Mem{Base: bounds, Disp: 16 * k}), t.broadcast(Mem{Base: bounds, Disp: 16*k + 8})
				VMOVUPD(t.clamp(moved, lower, upper), row(trial, firstRow+k, part))
			}
			VPADDQ(counterStep, counter, counter)
			advance(U32(2*rowBytes), trial, block)
			advance(U8(32), bounds)
		})
		VPADDQ(nextLanes, counters, counters)
	})
}
