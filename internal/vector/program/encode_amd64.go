//go:build unix && !purego

package program

import "encoding/binary"

// The base registers, by their numbers in an instruction.
const (
	constantsBase = 2 // RDX
	spillsBase    = 3 // RBX
	inputsBase    = 6 // RSI
	outputsBase   = 7 // RDI
)

// An operand is a vector register, or memory at a base register plus an offset.
type operand struct {
	memory   bool
	register uint8
	offset   int32
}

func inRegister(r uint8) operand { return operand{register: r} }

// An opcode is a vector instruction with the prefix 66: its escape (0F, 0F38 or 0F3A as 1, 2 or 3) in
// the high byte, and its number in the low one.
type opcode uint16

const (
	vload      opcode = 0x110
	vstore     opcode = 0x111
	vsqrt      opcode = 0x151
	vand       opcode = 0x154
	vor        opcode = 0x156
	vxor       opcode = 0x157
	vadd       opcode = 0x158
	vmul       opcode = 0x159
	vsub       opcode = 0x15c
	vmin       opcode = 0x15d
	vdiv       opcode = 0x15e
	vmax       opcode = 0x15f
	vshift     opcode = 0x173
	vcompare   opcode = 0x1c2
	vaddInt    opcode = 0x1d4
	vsubInt    opcode = 0x1fb
	vbroadcast opcode = 0x219
	vtest      opcode = 0x227 // AVX-512 only
	vblendMask opcode = 0x265 // AVX-512 only; selects by maskRegister
	vfma132    opcode = 0x298
	vfma213    opcode = 0x2a8
	vfma231    opcode = 0x2b8
	vround     opcode = 0x309
	vblendSign opcode = 0x34b // AVX2 only
)

const maskRegister = 1 // K1

// An encoder writes instructions on 256 bits with the VEX prefix, or on 512 bits with EVEX. EVEX
// spreads a constant over the lanes as it reads it; VEX needs it stored four times.
type encoder struct {
	wide bool
	code []byte
}

// emit writes "op reg, source, last". An instruction without a source takes register 0 there.
func (e *encoder) emit(op opcode, reg, source uint8, last operand, immediate ...byte) {
	escape, r, v, b := byte(op>>8), ^reg, ^source, ^last.register
	scale := int32(1)
	if e.wide {
		options := 0x40 | v>>4&1<<3
		if op == vblendMask {
			options |= maskRegister
		}
		if scale = 64; last.memory && last.register == constantsBase {
			if scale = 8; op != vbroadcast {
				options |= 0x10
			}
		}
		e.code = append(e.code, 0x62, r>>3&1<<7|b>>4&1<<6|b>>3&1<<5|r>>4&1<<4|escape, 0x85|v&15<<3, options)
	} else {
		w := byte(0x80)
		if op == vblendSign {
			w = 0
		}
		e.code = append(e.code, 0xc4, r>>3&1<<7|0x40|b>>3&1<<5|escape, w|0x05|v&15<<3)
	}
	modRM := reg&7<<3 | last.register&7
	switch short := last.offset / scale; {
	case !last.memory:
		e.code = append(e.code, byte(op), 0xc0|modRM)
	case short == int32(int8(short)):
		e.code = append(e.code, byte(op), 0x40|modRM, byte(short))
	default:
		e.code = binary.LittleEndian.AppendUint32(append(e.code, byte(op), 0x80|modRM), uint32(last.offset))
	}
	e.code = append(e.code, immediate...)
}

func (e *encoder) load(to uint8, from operand) {
	switch {
	case from == inRegister(to):
	case e.wide && from.memory && from.register == constantsBase:
		e.emit(vbroadcast, to, 0, from)
	default:
		e.emit(vload, to, 0, from)
	}
}

// firstBlock points the inputs, outputs and spills at the first block, and returns the top of a loop.
func (e *encoder) firstBlock() (top int) {
	e.code = append(e.code,
		0x4c, 0x89, 0xd6, // MOV RSI, R10
		0x4c, 0x89, 0xdf, // MOV RDI, R11
		0x4c, 0x89, 0xe3, // MOV RBX, R12
		0x4c, 0x89, 0xe9) // MOV RCX, R13
	return len(e.code)
}

// nextBlock steps them on, and jumps back to top while blocks are left.
func (e *encoder) nextBlock(top int) {
	e.code = append(e.code,
		0x4c, 0x01, 0xc6, // ADD RSI, R8
		0x4c, 0x01, 0xcf, // ADD RDI, R9
		0x4c, 0x01, 0xfb, // ADD RBX, R15
		0x48, 0xff, 0xc9, // DEC RCX
		0x0f, 0x85) // JNZ
	e.code = binary.LittleEndian.AppendUint32(e.code, uint32(top-len(e.code)-4))
}

func (e *encoder) leave() {
	e.code = append(e.code, 0xc5, 0xf8, 0x77, 0xc3) // VZEROUPPER; RET
}
