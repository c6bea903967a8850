package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func zeroed() reg.Register {
	r := GP64()
	XORQ(r, r)
	return r
}

func score(t *target) {
	t.begin("score", "func(trials *[8]float64, n, width int, sign float64) int")
	trials, failures, live := integer("trials"), zeroed(), t.liveLanes()
	sign, zero, infinity := t.broadcastParam("sign"), t.zero(), t.load(t.float(math.Inf(1)))
	t.eachBlock(blockBytes(), []reg.Register{trials}, func(part int) {
		cost := t.do(VMULPD, sign, row(trials, costRow, part))
		failed := t.compareWhere(live(), cost, unordered, cost)
		VMOVUPD(t.do(VMINPD, cost, infinity), row(trials, costRow, part))
		VMOVUPD(t.choose(failed, infinity, zero), row(trials, violationRow, part))
		count := t.maskBits(failed)
		POPCNTQ(count, count)
		ADDQ(count, failures)
	})
	Store(failures, ReturnIndex(0))
}

func accept(t *target) {
	t.begin("accept", "func(blocks, trials *[8]float64, n, width int, slack float64) int")
	blocks, trials, stride := integer("blocks"), integer("trials"), blockBytes()
	slack, changed, live := t.broadcastParam("slack"), zeroed(), t.liveLanes()
	t.eachBlock(stride, []reg.Register{blocks, trials}, func(part int) {
		won := t.both(t.better(trials, blocks, part, slack), live())
		bits, done := t.maskBits(won), newLabel()
		ORQ(bits, changed)
		copyRows := func(block, trial reg.Register) {
			for k := range 4 {
				VMOVUPD(t.choose(won, row(trial, k, part), t.load(row(block, k, part))), row(block, k, part))
			}
		}
		// Narrow blocks are copied regardless, which costs less than a branch that is hard to predict.
		copyRows(blocks, trials)
		rows := integer("width")
		SUBQ(U8(4), rows)
		JE(LabelRef(done))
		TESTQ(bits, bits)
		JE(LabelRef(done))
		block, trial := copyOf(blocks), copyOf(trials)
		repeat(rows, 4, func() {
			advance(U32(4*rowBytes), block, trial)
			copyRows(block, trial)
		})
		Label(done)
	})
	Store(changed, ReturnIndex(0))
}

func best(t *target) {
	t.begin("best", "func(blocks *[8]float64, n, width int, slack float64) int")
	stride, slack, infinity := blockBytes(), t.broadcastParam("slack"), t.load(t.float(math.Inf(1)))
	pass := func(body func(block reg.Register, part int)) {
		block := integer("blocks")
		t.eachBlock(stride, []reg.Register{block}, func(part int) { body(block, part) })
	}
	violation, cost := t.load(infinity), t.load(infinity)
	pass(func(block reg.Register, part int) { VMINPD(row(block, violationRow, part), violation, violation) })
	violation = t.do(VMAXPD, t.least(violation), slack)
	eligible := func(block reg.Register, part int) reg.Register {
		return t.compare(violation, notLess, row(block, violationRow, part))
	}
	pass(func(block reg.Register, part int) {
		VMINPD(t.choose(eligible(block, part), row(block, costRow, part), infinity), cost, cost)
	})
	cost = t.least(cost)

	index, found, bits := zeroed(), newLabel(), zeroed()
	pass(func(block reg.Register, part int) {
		ORQ(t.maskBits(t.compareWhere(eligible(block, part), cost, equal, row(block, costRow, part))), bits)
		JNE(LabelRef(found))
		advance(U8(t.lanes), index)
	})
	Label(found)
	BSFQ(bits, bits)
	ADDQ(bits, index)
	Store(index, ReturnIndex(0))
}
