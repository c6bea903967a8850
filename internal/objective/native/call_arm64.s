#include "textflag.h"

GLOBL ·trampoline(SB), NOPTR|RODATA, $8
DATA ·trampoline(SB)/8, $callOnStack<>(SB)

// R0, R1 and R2 are passed on; R3 is the function and R4 the top of its stack.
TEXT callOnStack<>(SB), NOSPLIT|NOFRAME, $0
	MOVD  RSP, R5
	MRS   FPCR, R6
	SUB   $32, R4
	STP   (R5, R30), (R4)
	MOVD  R6, 16(R4)
	MOVD  R4, RSP
	CALL  (R3)
	MOVD  16(RSP), R6
	LDP   (RSP), (R5, R30)
	MSR   R6, FPCR
	MOVD  R5, RSP
	FMOVD F0, R0
	RET
