#include "textflag.h"

GLOBL ·trampoline(SB), NOPTR|RODATA, $8
DATA ·trampoline(SB)/8, $callOnStack<>(SB)

// DI, SI and DX are passed on; CX is the function and R8 the top of its stack.
TEXT callOnStack<>(SB), NOSPLIT|NOFRAME, $0
	MOVQ    SP, -16(R8)
	LEAQ    -16(R8), SP
	STMXCSR 8(SP)
	CALL    CX
	LDMXCSR 8(SP)
	MOVQ    0(SP), SP
	MOVQ    X0, AX
	RET
