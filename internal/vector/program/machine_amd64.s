//go:build unix && !purego

#include "textflag.h"

// The compiled code uses no stack, and returns straight to our caller.
TEXT ·call(SB), NOSPLIT|NOFRAME, $0-72
	MOVQ text+0(FP), AX
	MOVQ out+8(FP), R11
	MOVQ in+16(FP), R10
	MOVQ outStride+24(FP), R9
	MOVQ inStride+32(FP), R8
	MOVQ blocks+40(FP), R13
	MOVQ constants+48(FP), DX
	MOVQ spills+56(FP), R12
	MOVQ spillStride+64(FP), R15
	JMP  AX
