package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func normals(t *target) {
	t.begin("normals", "func(out, squares *[8]float64, n int, counter uint64)")
	mix, offsets := t.mixer(), table(func(lane uint64) uint64 { return lane * golden })
	counterStep, alternate := t.constant(blockLanes*golden%(1<<64)), t.constant(0x0000ffff0000ffff)
	lowHalf, exponent := t.constant(1<<32-1), t.float(0x1p52)
	mean, scale := t.float(0x1p52+2*(1<<16-1)), t.float(1.7320508075688772/(1<<16))
	t.eachPart(func(part int) {
		out, squares := integer("out"), t.zero()
		counter := t.do(VPADDQ, t.broadcastParam("counter"), offsets.Offset(part))
		repeat(integer("n"), 1, func() {
			bits := mix(counter)
			pairs := t.do(VPADDQ, t.do(VANDPD, bits, alternate), t.do(VANDPD, t.do(VPSRLQ, bits, U8(16)), alternate))
			total := t.do(VPADDQ, t.do(VANDPD, pairs, lowHalf), t.do(VPSRLQ, pairs, U8(32)))
			z := t.do(VMULPD, t.do(VSUBPD, t.do(VORPD, total, exponent), mean), scale)
			VMOVUPD(z, row(out, 0, part))
			VADDPD(t.do(VMULPD, z, z), squares, squares)
			VPADDQ(counterStep, counter, counter)
			advance(U8(rowBytes), out)
		})
		VMOVUPD(squares, row(integer("squares"), 0, part))
	})
}

func product(t *target) {
	t.begin("product", "func(out *[8]float64, keep float64, a *float64, rowStep, termStep int, b *[8]float64, terms int)")
	out, one, three, termStep := integer("out"), integer("rowStep"), GP64(), integer("termStep")
	SHLQ(U8(3), one)
	SHLQ(U8(3), termStep)
	LEAQ(Mem{Base: one, Index: one, Scale: 2}, three)
	t.eachPart(func(part int) {
		keep, first, fifth, b := t.broadcastParam("keep"), integer("a"), GP64(), integer("b")
		LEAQ(Mem{Base: first, Index: one, Scale: 4}, fifth)
		var sums [blockLanes]vector
		for i := range sums {
			sums[i] = t.do(VMULPD, keep, row(out, i, part))
		}
		repeat(integer("terms"), 1, func() {
			term := t.load(row(b, 0, part))
			for i, sum := range sums {
				base := Mem{Base: []reg.Register{first, fifth}[i/4]}
				factor := []Mem{base, base.Idx(one, 1), base.Idx(one, 2), base.Idx(three, 1)}[i%4]
				if t.wide() {
					VFMADD231PD_BCST(factor, term, sum)
				} else {
					VFMADD231PD(t.broadcast(factor), term, sum)
				}
			}
			advance(termStep, first, fifth)
			advance(U8(rowBytes), b)
		})
		for i, sum := range sums {
			VMOVUPD(sum, row(out, i, part))
		}
	})
}

func place(t *target) {
	t.begin("place", "func(block, steps, excess *[8]float64, dim int, centre, scales, inverses, bounds *float64)")
	t.eachPart(func(part int) {
		block, steps, bounds, excess := integer("block"), integer("steps"), integer("bounds"), t.zero()
		centre, scales, inverses := integer("centre"), integer("scales"), integer("inverses")
		repeat(integer("dim"), 1, func() {
			step := t.do(VMULPD, t.broadcast(Mem{Base: scales}), row(steps, 0, part))
			moved := t.do(VADDPD, t.broadcast(Mem{Base: centre}), step)
			inside := t.clamp(moved, t.broadcast(Mem{Base: bounds}), t.broadcast(Mem{Base: bounds, Disp: 8}))
			VMOVUPD(inside, row(block, firstRow, part))
			cut := t.do(VMULPD, t.do(VSUBPD, moved, inside), t.broadcast(Mem{Base: inverses}))
			VADDPD(t.do(VMULPD, cut, cut), excess, excess)
			advance(U8(rowBytes), block, steps)
			advance(U8(8), centre, scales, inverses)
			advance(U8(16), bounds)
		})
		VMOVUPD(excess, row(integer("excess"), 0, part))
	})
}

func transpose(t *target) {
	t.begin("transpose", "func(out, in *[8]float64)")
	out, in, transpose := integer("out"), integer("in"), t.transposer()
	if t.wide() { // whole rows, which the loads that follow can take straight from the stores
		lower := copyOf(in)
		advance(U32(4*rowBytes), lower)
		tops, bottoms := transpose(t.loadRows(in, 0)), transpose(t.loadRows(lower, 0))
		for k := range tops {
			for half, choice := range []uint8{0x44, 0xee} {
				joined := t.vector()
				VSHUFF64X2(U8(choice), bottoms[k], tops[k], joined)
				VMOVUPD(joined, row(out, 4*half+k, 0))
			}
		}
		return
	}
	t.eachPart(func(to int) {
		t.eachPart(func(from int) {
			for k, v := range transpose(t.loadRows(in, from)) {
				VMOVUPD(v, row(out, from/8+k, to))
			}
		})
		advance(U32(4*rowBytes), in)
	})
}

func moments(t *target) {
	t.begin("moments", "func(sums, weighted, rows *[8]float64, n int, first, second *float64)")
	t.eachPart(func(part int) {
		weighted, rows, first, second := integer("weighted"), integer("rows"), integer("first"), integer("second")
		values, squares := t.zero(), t.zero()
		repeat(integer("n"), 1, func() {
			v := t.load(row(rows, 0, part))
			w := t.do(VMULPD, t.broadcast(Mem{Base: second}), v)
			VMOVUPD(w, row(weighted, 0, part))
			VADDPD(t.do(VMULPD, t.broadcast(Mem{Base: first}), v), values, values)
			VADDPD(t.do(VMULPD, w, v), squares, squares)
			advance(U8(rowBytes), weighted, rows)
			advance(U8(8), first, second)
		})
		VMOVUPD(values, row(integer("sums"), 0, part))
		VMOVUPD(squares, row(integer("sums"), 1, part))
	})
}
