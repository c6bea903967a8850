package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of a block, as in package simd.
const (
	blockLanes   = 8
	rowBytes     = 8 * blockLanes
	costRow      = 0
	violationRow = 1
	firstRow     = 2
)

func (t *target) begin(kernel, signature string) {
	TEXT(kernel+t.name, NOSPLIT, signature)
	Pragma("noescape")
	addPlaceholder(kernel+t.name, signature)
}

func integer(param string) reg.Register { return Load(Param(param), GP64()) }

func copyOf(r reg.Register) reg.Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

// blockBytes returns the distance between blocks.
func blockBytes() reg.Register {
	stride := integer("width")
	SHLQ(U8(6), stride)
	return stride
}

// row addresses one part of a row of the block at base.
func row(base reg.Register, index, part int) Mem { return Mem{Base: base, Disp: index*rowBytes + part} }

var labels int

func newLabel() string {
	labels++
	return fmt.Sprintf("l%d", labels)
}

// repeat emits a loop that takes step from left each time, until nothing is left. It runs at least once.
func repeat(left reg.Register, step int, body func()) {
	top := newLabel()
	Label(top)
	body()
	SUBQ(U8(step), left)
	JG(LabelRef(top))
}

func advance(by Op, pointers ...reg.Register) {
	for _, pointer := range pointers {
		ADDQ(by, pointer)
	}
}

// eachPart emits body for each register-sized part of a row, given its offset in bytes.
func (t *target) eachPart(body func(part int)) {
	for part := 0; part < rowBytes; part += 8 * t.lanes {
		body(part)
	}
}

// eachBlock emits a loop over the blocks of n learners, and over their parts.
func (t *target) eachBlock(stride reg.Register, pointers []reg.Register, body func(part int)) {
	repeat(integer("n"), blockLanes, func() {
		t.eachPart(body)
		advance(stride, pointers...)
	})
}
