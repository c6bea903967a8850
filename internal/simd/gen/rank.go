package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// countLess counts for each key those that are less.
func countLess(t *target) {
	t.begin("countLess", "func(less, keys *int64, n int)")
	out, keys, minusOne := integer("less"), integer("keys"), t.constant(1<<64-1)
	repeat(integer("n"), blockLanes, func() {
		var own, counts []vector
		t.eachPart(func(part int) { own, counts = append(own, t.load(row(keys, 0, part))), append(counts, t.zero()) })
		others := integer("keys")
		repeat(integer("n"), 1, func() {
			other := t.broadcast(Mem{Base: others})
			for k, count := range counts {
				if ahead := t.greater(own[k], other); t.wide() {
					VPSUBQ(minusOne, count, ahead, count)
				} else {
					VPSUBQ(ahead, count, count)
				}
			}
			advance(U8(8), others)
		})
		for k, count := range counts {
			VMOVUPD(count, row(out, 0, 8*t.lanes*k))
		}
		advance(U8(rowBytes), out, keys)
	})
}
