package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// countLess counts for each key those that are less. It reads the keys four at a time.
func countLess(t *target) {
	t.begin("countLess", "func(less, keys *int64, n int)")
	out, keys, minusOne := integer("less"), integer("keys"), t.constant(1<<64-1)
	repeat(integer("n"), blockLanes, func() {
		t.eachPart(func(part int) {
			own, others := t.load(row(keys, 0, part)), integer("keys")
			counts := [4]vector{t.zero(), t.zero(), t.zero(), t.zero()}
			repeat(integer("n"), len(counts), func() {
				for k, count := range counts {
					if ahead := t.greater(own, t.broadcast(Mem{Base: others, Disp: 8 * k})); t.wide() {
						VPSUBQ(minusOne, count, ahead, count)
					} else {
						VPSUBQ(ahead, count, count)
					}
				}
				advance(U8(8*len(counts)), others)
			})
			total := t.do(VPADDQ, t.do(VPADDQ, counts[0], counts[1]), t.do(VPADDQ, counts[2], counts[3]))
			VMOVUPD(total, row(out, 0, part))
		})
		advance(U8(rowBytes), out, keys)
	})
}
