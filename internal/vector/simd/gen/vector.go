package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A target hides the differences between the two instruction sets.
type target struct {
	name  string
	lanes int
}

type vector = reg.VecVirtual

// Predicates of VCMPPD.
const (
	equal     = 0
	less      = 1
	unordered = 3
	notLess   = 5
)

func (t *target) wide() bool { return t.lanes == blockLanes }

func (t *target) vector() vector {
	if t.wide() {
		return ZMM()
	}
	return YMM()
}

// do returns a new register holding "a instruction b". Only b may be in memory or an immediate.
func (t *target) do(instruction func(...Op), a, b Op) vector {
	result := t.vector()
	instruction(b, a, result)
	return result
}

func (t *target) load(from Op) vector {
	v := t.vector()
	VMOVUPD(from, v)
	return v
}

func (t *target) broadcast(from Mem) vector {
	v := t.vector()
	VBROADCASTSD(from, v)
	return v
}

func (t *target) broadcastParam(name string) vector {
	param, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return t.broadcast(param.Addr)
}

var tables = map[[blockLanes]uint64]Mem{}

// table returns read-only memory that holds a value for each lane.
func table(value func(lane uint64) uint64) Mem {
	var lanes [blockLanes]uint64
	for lane := range lanes {
		lanes[lane] = value(uint64(lane))
	}
	if _, ok := tables[lanes]; !ok {
		tables[lanes] = GLOBL(fmt.Sprintf("table%d", len(tables)), RODATA|NOPTR)
		for lane, bits := range lanes {
			DATA(8*lane, U64(bits))
		}
	}
	return tables[lanes]
}

// constant returns bits in every lane: in a register under AVX-512, which has plenty, else in memory.
func (t *target) constant(bits uint64) Op {
	memory := table(func(uint64) uint64 { return bits })
	if t.wide() {
		return t.load(memory)
	}
	return memory
}

func (t *target) float(v float64) Op { return t.constant(math.Float64bits(v)) }

func (t *target) zero() vector {
	v := t.vector()
	VXORPD(v, v, v)
	return v
}

// compare returns the mask of "a predicate b".
func (t *target) compare(a Op, predicate uint8, b Op) reg.Register {
	var mask reg.Register = YMM()
	if t.wide() {
		mask = K()
	}
	VCMPPD(U8(predicate), b, a, mask)
	return mask
}

// compareWhere is compare, but false outside a mask.
func (t *target) compareWhere(where reg.Register, a Op, predicate uint8, b Op) reg.Register {
	if !t.wide() {
		return t.do(VANDPD, t.compare(a, predicate, b), where)
	}
	mask := K()
	VCMPPD(U8(predicate), b, a, where, mask)
	return mask
}

func (t *target) both(a, b reg.Register) reg.Register {
	if !t.wide() {
		return t.do(VANDPD, a, b)
	}
	mask := K()
	KANDB(a, b, mask)
	return mask
}

func (t *target) either(a, b reg.Register) reg.Register {
	if !t.wide() {
		return t.do(VORPD, a, b)
	}
	mask := K()
	KORB(a, b, mask)
	return mask
}

// choose returns yes inside the mask, and no elsewhere. Only yes may be in memory.
func (t *target) choose(mask reg.Register, yes, no Op) vector {
	result := t.vector()
	if t.wide() {
		VBLENDMPD(yes, no, mask, result)
	} else {
		VBLENDVPD(mask, yes, no, result)
	}
	return result
}

// maskBits returns a bit for each lane of a mask.
func (t *target) maskBits(mask reg.Register) reg.GPVirtual {
	bits := GP64()
	if t.wide() {
		KMOVB(mask, bits.As32())
	} else {
		VMOVMSKPD(mask, bits.As32())
	}
	return bits
}

// liveLanes returns a function that gives, call by call, the mask of the lanes that hold one of n learners.
func (t *target) liveLanes() func() reg.Register {
	n := t.broadcastParam("n")
	index, step := t.load(table(func(lane uint64) uint64 { return lane })), t.constant(uint64(t.lanes))
	return func() reg.Register {
		live := t.greater(n, index)
		VPADDQ(step, index, index)
		return live
	}
}

// greater returns the mask of a > b, for integers.
func (t *target) greater(a, b Op) reg.Register {
	if !t.wide() {
		return t.do(VPCMPGTQ, a, b)
	}
	mask := K()
	VPCMPGTQ(b, a, mask)
	return mask
}

// better returns the mask of Score.Better for the learners of two blocks.
func (t *target) better(a, b reg.Register, part int, slack vector) reg.Register {
	violationA := t.do(VMAXPD, slack, row(a, violationRow, part))
	violationB := t.do(VMAXPD, slack, row(b, violationRow, part))
	tied := t.compare(violationA, equal, violationB)
	cheaper := t.compareWhere(tied, t.load(row(a, costRow, part)), less, row(b, costRow, part))
	return t.either(cheaper, t.compare(violationA, less, violationB))
}

// least leaves the minimum of all lanes in each.
func (t *target) least(v vector) vector {
	swapped := t.vector()
	if t.wide() {
		VSHUFF64X2(U8(0x4e), v, v, swapped)
		v = t.do(VMINPD, v, swapped)
	}
	v = t.do(VMINPD, v, t.do(VPERMPD, v, U8(0x4e)))
	return t.do(VMINPD, v, t.do(VPERMILPD, v, U8(0x55)))
}

// transposer returns a function that transposes the 4 x 4 matrix in each 256 bits of four registers.
func (t *target) transposer() func([4]vector) [4]vector {
	join := func(a, b vector) (lows, highs vector) {
		lows, highs = YMM(), YMM()
		VINSERTF128(U8(1), b.AsX(), a, lows)
		VPERM2F128(U8(0x31), b, a, highs)
		return lows, highs
	}
	if t.wide() {
		order := [blockLanes]uint64{0, 1, 8, 9, 4, 5, 12, 13}
		lowOrder := t.load(table(func(lane uint64) uint64 { return order[lane] }))
		highOrder := t.load(table(func(lane uint64) uint64 { return order[lane] + 2 }))
		join = func(a, b vector) (lows, highs vector) {
			lows = t.load(a)
			VPERMT2PD(b, lowOrder, lows)
			VPERMT2PD(b, highOrder, a)
			return lows, a
		}
	}
	return func(v [4]vector) (out [4]vector) {
		out[0], out[2] = join(t.do(VUNPCKLPD, v[0], v[1]), t.do(VUNPCKLPD, v[2], v[3]))
		out[1], out[3] = join(t.do(VUNPCKHPD, v[0], v[1]), t.do(VUNPCKHPD, v[2], v[3]))
		return out
	}
}
