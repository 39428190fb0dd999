//go:build !purego

#include "textflag.h"

// Each loop is a macro that takes the instructions of one element width.
// DI is the destination, SI the source, CX the length and AX the offset.

#define ADD_SCALED(MUL, ADD) \
	XORL AX, AX; \
	PCALIGN $32; \
loop: \
	MUL (SI)(AX*1), Y8, Y0; \
	MUL 32(SI)(AX*1), Y8, Y1; \
	ADD (DI)(AX*1), Y0, Y0; \
	ADD 32(DI)(AX*1), Y1, Y1; \
	VMOVUPS Y0, (DI)(AX*1); \
	VMOVUPS Y1, 32(DI)(AX*1); \
	ADDQ $64, AX; \
	CMPQ AX, CX; \
	JB loop

#define ADD_PLAIN(ADD) \
	XORL AX, AX; \
	PCALIGN $32; \
loop: \
	VMOVUPS (SI)(AX*1), Y0; \
	VMOVUPS 32(SI)(AX*1), Y1; \
	ADD (DI)(AX*1), Y0, Y0; \
	ADD 32(DI)(AX*1), Y1, Y1; \
	VMOVUPS Y0, (DI)(AX*1); \
	VMOVUPS Y1, 32(DI)(AX*1); \
	ADDQ $64, AX; \
	CMPQ AX, CX; \
	JB loop

#define SCALE(MUL) \
	XORL AX, AX; \
	PCALIGN $32; \
loop: \
	MUL (DI)(AX*1), Y8, Y0; \
	MUL 32(DI)(AX*1), Y8, Y1; \
	VMOVUPS Y0, (DI)(AX*1); \
	VMOVUPS Y1, 32(DI)(AX*1); \
	ADDQ $64, AX; \
	CMPQ AX, CX; \
	JB loop

// On a NaN or a tie, MAX and MIN yield the operand written first here: the element.
#define CLAMP(MAX, MIN) \
	XORL AX, AX; \
	PCALIGN $32; \
loop: \
	MAX (DI)(AX*1), Y8, Y0; \
	MAX 32(DI)(AX*1), Y8, Y1; \
	MIN Y0, Y9, Y0; \
	MIN Y1, Y9, Y1; \
	VMOVUPS Y0, (DI)(AX*1); \
	VMOVUPS Y1, 32(DI)(AX*1); \
	ADDQ $64, AX; \
	CMPQ AX, CX; \
	JB loop

#define LESS $0x11
#define AT_LEAST $0x1d

// WRAP_STORE moves Y0 by at most one size (Y9) towards [0, size) and stores it,
// or leaves the loop if a lane is still outside. Y10 is zero.
#define WRAP_STORE(COMPARE, ADD, SUB) \
	COMPARE LESS, Y10, Y0, Y1; \
	COMPARE AT_LEAST, Y9, Y0, Y2; \
	VANDPS Y9, Y1, Y1; \
	VANDPS Y9, Y2, Y2; \
	ADD Y1, Y0, Y0; \
	SUB Y2, Y0, Y0; \
	COMPARE AT_LEAST, Y10, Y0, Y1; \
	COMPARE LESS, Y9, Y0, Y2; \
	VANDPS Y1, Y2, Y1; \
	VMOVMSKPS Y1, DX; \
	CMPL DX, $0xff; \
	JNE done; \
	VMOVUPS Y0, (DI)(AX*1)

#define WRAP(COMPARE, ADD, SUB) \
	VXORPS Y10, Y10, Y10; \
	XORL AX, AX; \
	PCALIGN $32; \
loop: \
	VMOVUPS (DI)(AX*1), Y0; \
	WRAP_STORE(COMPARE, ADD, SUB); \
	ADDQ $32, AX; \
	CMPQ AX, CX; \
	JB loop; \
done:

#define MOVE_WRAP(MUL, COMPARE, ADD, SUB) \
	VXORPS Y10, Y10, Y10; \
	XORL AX, AX; \
	PCALIGN $32; \
loop: \
	MUL (SI)(AX*1), Y8, Y0; \
	ADD (DI)(AX*1), Y0, Y0; \
	WRAP_STORE(COMPARE, ADD, SUB); \
	ADDQ $32, AX; \
	CMPQ AX, CX; \
	JB loop; \
done:

#define CLEAR_LANES \
	VXORPS Y0, Y0, Y0; \
	VXORPS Y1, Y1, Y1; \
	VXORPS Y2, Y2, Y2; \
	VXORPS Y3, Y3, Y3

#define STORE_LANES \
	VMOVUPS Y0, (DI); \
	VMOVUPS Y1, 32(DI); \
	VMOVUPS Y2, 64(DI); \
	VMOVUPS Y3, 96(DI)

#define SUM(ADD) \
	CLEAR_LANES; \
	XORL AX, AX; \
	PCALIGN $32; \
loop: \
	ADD (SI)(AX*1), Y0, Y0; \
	ADD 32(SI)(AX*1), Y1, Y1; \
	ADD 64(SI)(AX*1), Y2, Y2; \
	ADD 96(SI)(AX*1), Y3, Y3; \
	ADDQ $128, AX; \
	CMPQ AX, CX; \
	JB loop; \
	STORE_LANES

#define DOT_STEP(MUL, ADD, at, acc) \
	VMOVUPS at(SI)(AX*1), Y4; \
	MUL at(BX)(AX*1), Y4, Y4; \
	ADD Y4, acc, acc

#define DOT(MUL, ADD) \
	CLEAR_LANES; \
	XORL AX, AX; \
	PCALIGN $32; \
loop: \
	DOT_STEP(MUL, ADD, 0, Y0); \
	DOT_STEP(MUL, ADD, 32, Y1); \
	DOT_STEP(MUL, ADD, 64, Y2); \
	DOT_STEP(MUL, ADD, 96, Y3); \
	ADDQ $128, AX; \
	CMPQ AX, CX; \
	JB loop; \
	STORE_LANES

TEXT ·addScaled32(SB), NOSPLIT, $0-28
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	VBROADCASTSS k+24(FP), Y8
	ADD_SCALED(VMULPS, VADDPS)
	VZEROUPPER
	RET

TEXT ·add32(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	ADD_PLAIN(VADDPS)
	VZEROUPPER
	RET

TEXT ·scale32(SB), NOSPLIT, $0-20
	MOVQ dst+0(FP), DI
	MOVQ n+8(FP), CX
	VBROADCASTSS k+16(FP), Y8
	SCALE(VMULPS)
	VZEROUPPER
	RET

TEXT ·clamp32(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ n+8(FP), CX
	VBROADCASTSS lo+16(FP), Y8
	VBROADCASTSS hi+20(FP), Y9
	CLAMP(VMAXPS, VMINPS)
	VZEROUPPER
	RET

TEXT ·wrap32(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ n+8(FP), CX
	VBROADCASTSS size+16(FP), Y9
	WRAP(VCMPPS, VADDPS, VSUBPS)
	MOVQ AX, ret+24(FP)
	VZEROUPPER
	RET

TEXT ·moveWrap32(SB), NOSPLIT, $0-48
	MOVQ pos+0(FP), DI
	MOVQ vel+8(FP), SI
	MOVQ n+16(FP), CX
	MOVQ size+24(FP), BX
	VBROADCASTF128 (BX), Y9
	VBROADCASTSS dt+32(FP), Y8
	MOVE_WRAP(VMULPS, VCMPPS, VADDPS, VSUBPS)
	MOVQ AX, ret+40(FP)
	VZEROUPPER
	RET

TEXT ·sum32(SB), NOSPLIT, $0-24
	MOVQ lanes+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	SUM(VADDPS)
	VZEROUPPER
	RET

TEXT ·dot32(SB), NOSPLIT, $0-32
	MOVQ lanes+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), BX
	MOVQ n+24(FP), CX
	DOT(VMULPS, VADDPS)
	VZEROUPPER
	RET

TEXT ·addScaled64(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	VBROADCASTSD k+24(FP), Y8
	ADD_SCALED(VMULPD, VADDPD)
	VZEROUPPER
	RET

TEXT ·add64(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	ADD_PLAIN(VADDPD)
	VZEROUPPER
	RET

TEXT ·scale64(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ n+8(FP), CX
	VBROADCASTSD k+16(FP), Y8
	SCALE(VMULPD)
	VZEROUPPER
	RET

TEXT ·clamp64(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ n+8(FP), CX
	VBROADCASTSD lo+16(FP), Y8
	VBROADCASTSD hi+24(FP), Y9
	CLAMP(VMAXPD, VMINPD)
	VZEROUPPER
	RET

TEXT ·wrap64(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ n+8(FP), CX
	VBROADCASTSD size+16(FP), Y9
	WRAP(VCMPPD, VADDPD, VSUBPD)
	MOVQ AX, ret+24(FP)
	VZEROUPPER
	RET

TEXT ·moveWrap64(SB), NOSPLIT, $0-48
	MOVQ pos+0(FP), DI
	MOVQ vel+8(FP), SI
	MOVQ n+16(FP), CX
	MOVQ size+24(FP), BX
	VBROADCASTF128 (BX), Y9
	VBROADCASTSD dt+32(FP), Y8
	MOVE_WRAP(VMULPD, VCMPPD, VADDPD, VSUBPD)
	MOVQ AX, ret+40(FP)
	VZEROUPPER
	RET

TEXT ·sum64(SB), NOSPLIT, $0-24
	MOVQ lanes+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	SUM(VADDPD)
	VZEROUPPER
	RET

TEXT ·dot64(SB), NOSPLIT, $0-32
	MOVQ lanes+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), BX
	MOVQ n+24(FP), CX
	DOT(VMULPD, VADDPD)
	VZEROUPPER
	RET
