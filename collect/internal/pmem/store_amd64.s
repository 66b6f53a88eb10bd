#include "textflag.h"

// func writeBack(from *byte, lines int)
TEXT ·writeBack(SB), NOSPLIT, $0-16
	MOVQ from+0(FP), DI
	MOVQ lines+8(FP), CX
	ANDQ $-64, DI

line:
	CLWB (DI)
	ADDQ $64, DI
	DECQ CX
	JNZ  line
	RET

// func stream(dst, src *byte, lines int)
TEXT ·stream(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ lines+16(FP), CX

line:
	MOVOU  (SI), X0
	MOVOU  16(SI), X1
	MOVOU  32(SI), X2
	MOVOU  48(SI), X3
	MOVNTO X0, (DI)
	MOVNTO X1, 16(DI)
	MOVNTO X2, 32(DI)
	MOVNTO X3, 48(DI)
	ADDQ   $64, SI
	ADDQ   $64, DI
	DECQ   CX
	JNZ    line
	RET

// func fence()
TEXT ·fence(SB), NOSPLIT, $0-0
	SFENCE
	RET

// func hasCLWB() bool
TEXT ·hasCLWB(SB), NOSPLIT, $0-1
	MOVB $0, ret+0(FP)
	XORL AX, AX
	CPUID
	CMPL AX, $7
	JLT  done
	MOVL $7, AX
	XORL CX, CX
	CPUID
	BTL  $24, BX
	SETCS ret+0(FP)

done:
	RET
