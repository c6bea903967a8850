package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (t *target) loadRows(block reg.Register, part int) (v [4]vector) {
	for k := range v {
		v[k] = t.load(row(block, k, part))
	}
	return v
}

func toRows(t *target) {
	t.begin("toRows", "func(rows *float64, blocks *[8]float64, n, width int)")
	rows, blocks, transpose := integer("rows"), integer("blocks"), t.transposer()
	one, three := integer("width"), GP64()
	SHLQ(U8(3), one)
	LEAQ(Mem{Base: one, Index: one, Scale: 2}, three)
	learner := func(base reg.Register, k int) Mem {
		return []Mem{{Base: base}, {Base: base, Index: one, Scale: 1}, {Base: base, Index: one, Scale: 2},
			{Base: base, Index: three, Scale: 1}}[k]
	}
	repeat(integer("n"), blockLanes, func() {
		upper := GP64()
		LEAQ(Mem{Base: rows, Index: one, Scale: 4}, upper)
		repeat(integer("width"), 4, func() {
			t.eachPart(func(part int) {
				for k, v := range transpose(t.loadRows(blocks, part)) {
					VMOVUPD(v.AsY(), learner([]reg.Register{rows, upper}[part/32], k))
					if t.wide() {
						VEXTRACTF64X4(U8(1), v, learner(upper, k))
					}
				}
			})
			advance(U32(4*rowBytes), blocks)
			advance(U8(32), rows, upper)
		})
		LEAQ(learner(upper, 3), rows)
	})
}

func gather(t *target) {
	t.begin("gather", "func(blocks *[8]float64, rows *float64, indices *uint64, n, width int)")
	blocks, indices, transpose := integer("blocks"), integer("indices"), t.transposer()
	repeat(integer("n"), blockLanes, func() {
		t.eachPart(func(part int) {
			source, starts := integer("width"), make([]reg.Register, t.lanes)
			for lane := range starts {
				starts[lane] = GP64()
				MOVQ(Mem{Base: indices, Disp: part + 8*lane}, starts[lane])
				IMULQ(source, starts[lane])
			}
			block, source := copyOf(blocks), integer("rows")
			repeat(integer("width"), 4, func() {
				var v [4]vector
				for k := range v {
					v[k] = t.vector()
					VMOVUPD(Mem{Base: source, Index: starts[k], Scale: 8}, v[k].AsY())
					if t.wide() {
						VINSERTF64X4(U8(1), Mem{Base: source, Index: starts[k+4], Scale: 8}, v[k], v[k])
					}
				}
				for k, column := range transpose(v) {
					VMOVUPD(column, row(block, k, part))
				}
				advance(U32(4*rowBytes), block)
				advance(U8(32), source)
			})
		})
		advance(blockBytes(), blocks)
		advance(U8(rowBytes), indices)
	})
}
