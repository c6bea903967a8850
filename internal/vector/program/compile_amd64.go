//go:build unix && !purego

package program

import (
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
)

// sectionBytes of code stay in a CPU's cache of decoded instructions. A longer function is cut into several
// loops, or fetching it anew for every block would take longer than running it.
const sectionBytes = 16 << 10

// A compiler turns a function into a loop over blocks, with the values in registers.
type compiler struct {
	allocator
	lifetimes
	sectioned bool // so each block needs spills of its own
	constants []uint64
	offsets   map[uint64]int32
	// Two registers are set aside: one for a mask or the like, one for the largest angle so far.
	temporary, angles uint8
}

func registerCount(wide bool) int {
	if wide {
		return 30
	}
	return 14
}

func newCompiler(f *graph.Function, wide bool) *compiler {
	registers, n := registerCount(wide), len(f.Instructions)
	c := &compiler{lifetimes: newLifetimes(f), offsets: map[uint64]int32{},
		temporary: uint8(registers), angles: uint8(registers + 1)}
	c.allocator = allocator{
		encoder: encoder{wide: wide},
		holders: slices.Repeat([]int32{vacant}, registers),
		places:  slices.Repeat([]int8{vacant}, n),
		homes:   make([]operand, n),
		next:    c.first,
		spills:  slotPool{size: 1}, // the first returns the largest angles
	}
	return c
}

func (c *compiler) loop(f *graph.Function) {
	c.emit(vxor, c.angles, c.angles, inRegister(c.angles))
	top := c.firstBlock()
	for i := range f.Instructions {
		if len(c.code)-top > sectionBytes {
			for _, held := range c.holders {
				if held != vacant {
					c.evict(held)
				}
			}
			c.nextBlock(top)
			top, c.sectioned = c.firstBlock(), true
		}
		value, in := int32(i), &f.Instructions[i]
		switch in.Op {
		case graph.OpInput:
			c.homes[i] = operand{true, inputsBase, int32(in.Immediate * vectorBytes)}
		case graph.OpConst:
			c.homes[i] = c.constant(in.Immediate)
		default:
			c.operation(value, in)
		}
		for _, k := range c.outputs[value] {
			c.emit(vstore, c.register(value), 0, operand{true, outputsBase, int32(k * vectorBytes)})
		}
		c.releaseIfSpent(value)
		for _, operand := range in.Operands() {
			c.releaseIfSpent(operand)
		}
	}
	c.nextBlock(top)
	c.firstBlock()
	c.emit(vstore, c.angles, 0, operand{true, spillsBase, 0})
	c.leave()
}

func (c *compiler) constant(bits uint64) operand {
	offset, ok := c.offsets[bits]
	if !ok {
		offset = int32(8 * len(c.constants))
		c.offsets[bits] = offset
		if c.constants = append(c.constants, bits); !c.wide {
			c.constants = append(c.constants, bits, bits, bits)
		}
	}
	return operand{true, constantsBase, offset}
}

func (c *compiler) operation(value int32, in *graph.Instruction) {
	a, b := in.Args[0], in.Args[1]
	// result ends the operands' use, and so must be called after they are fetched.
	result := func() uint8 {
		c.retire(value, in)
		return c.claim(value)
	}
	unary := func(op opcode, immediate ...byte) {
		source := c.anywhere(a)
		c.emit(op, result(), 0, source, immediate...)
	}
	switch in.Op {
	case graph.OpSqrt:
		unary(vsqrt)
	case graph.OpFloor:
		unary(vround, 9)
	case graph.OpCeil:
		unary(vround, 10)
	case graph.OpShiftLeft, graph.OpShiftRight:
		direction, source := uint8(2), inRegister(c.register(a))
		if in.Op == graph.OpShiftLeft {
			direction = 6
		}
		c.emit(vshift, direction, result(), source, byte(in.Immediate))
	case graph.OpFMA:
		c.fusedMultiplyAdd(value, in)
	case graph.OpIfLess, graph.OpIfLessEq, graph.OpIfEqual, graph.OpIfSign:
		c.selection(in, result)
	case graph.OpSine:
		c.emit(vand, c.temporary, c.register(a), c.constant(math.MaxInt64))
		c.emit(vmax, c.angles, c.temporary, inRegister(c.angles))
		c.retire(value, in)
	default:
		if in.Op.Commutes() && !c.held(a) && (c.held(b) || c.homes[a].register == constantsBase) {
			a, b = b, a
		}
		first := c.register(a)
		second := c.anywhere(b)
		c.emit(binaryOpcodes[in.Op], result(), first, second)
	}
}

var binaryOpcodes = [...]opcode{
	graph.OpAdd: vadd, graph.OpSub: vsub, graph.OpMul: vmul, graph.OpDiv: vdiv, graph.OpMin: vmin,
	graph.OpMax: vmax, graph.OpAnd: vand, graph.OpOr: vor, graph.OpXor: vxor, graph.OpAddInt: vaddInt,
	graph.OpSubInt: vsubInt,
}

// retire frees the registers of the operands that instruction i is the last to need.
func (c *compiler) retire(i int32, in *graph.Instruction) {
	for k, value := range in.Operands() {
		if c.next[value] = c.after[i][k]; c.next[value] == never {
			c.vacate(value)
		}
	}
}

// fusedMultiplyAdd picks among three forms, each of which overwrites one operand.
func (c *compiler) fusedMultiplyAdd(value int32, in *graph.Instruction) {
	args := in.Operands()
	overwritten := 2
	for k, arg := range args {
		if !c.held(arg) && c.held(args[overwritten]) {
			overwritten = k
		}
	}
	for k, arg := range args {
		if c.held(arg) && c.after[value][k] == never {
			overwritten = k
		}
	}
	op, second, third := vfma231, args[0], args[1]
	if overwritten < 2 {
		op, second, third = vfma213, args[1-overwritten], args[2]
	}
	if !c.held(second) && c.held(third) {
		if second, third = third, second; op == vfma213 {
			op = vfma132
		}
	}
	source := c.register(second)
	last, old := c.anywhere(third), c.anywhere(args[overwritten])
	target := old.register
	if old.memory || c.after[value][overwritten] != never {
		target = c.claim(value)
		c.load(target, old)
	}
	c.retire(value, in)
	c.bind(value, target)
	c.emit(op, target, source, last)
}

func (c *compiler) selection(in *graph.Instruction, result func() uint8) {
	args := in.Operands()
	mask, tested := c.temporary, c.register(args[0])
	if c.wide {
		mask = maskRegister
	}
	switch {
	case in.Op != graph.OpIfSign:
		predicate := [...]byte{graph.OpIfEqual: 0, graph.OpIfLess: 1, graph.OpIfLessEq: 2}[in.Op]
		c.emit(vcompare, mask, tested, c.anywhere(args[1]), predicate)
	case c.wide:
		c.emit(vtest, mask, tested, c.constant(1<<63))
	default:
		mask = tested
	}
	no := c.register(args[len(args)-1])
	if yes := c.anywhere(args[len(args)-2]); c.wide {
		c.emit(vblendMask, result(), no, yes)
	} else {
		c.emit(vblendSign, result(), no, yes, mask<<4)
	}
}
