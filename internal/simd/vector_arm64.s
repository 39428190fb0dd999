//go:build !purego

#include "textflag.h"

// Go's assembler has no unfused vector float arithmetic, so it is encoded here:
// Vd = Vn op Vm, on four float32 (w = 0) or two float64 (w = 1).
#define ENCODE(op, w, d, n, m) WORD $(op | (w)<<22 | (m)<<16 | (n)<<5 | (d))
#define VEC_ADD(w, d, n, m) ENCODE(0x4e20d400, w, d, n, m)
#define VEC_SUB(w, d, n, m) ENCODE(0x4ea0d400, w, d, n, m)
#define VEC_MUL(w, d, n, m) ENCODE(0x6e20dc00, w, d, n, m)
#define VEC_GE(w, d, n, m) ENCODE(0x6e20e400, w, d, n, m)
#define VEC_GT(w, d, n, m) ENCODE(0x6ea0e400, w, d, n, m)

// R0 is the destination, R1 the source and R2 the bytes left.

#define ADD_FOUR(w, d, m) \
	VEC_ADD(w, d+0, d+0, m+0); \
	VEC_ADD(w, d+1, d+1, m+1); \
	VEC_ADD(w, d+2, d+2, m+2); \
	VEC_ADD(w, d+3, d+3, m+3)

#define ADD_SCALED(w) \
loop: \
	VLD1 (R0), [V0.B16, V1.B16, V2.B16, V3.B16]; \
	VLD1.P 64(R1), [V4.B16, V5.B16, V6.B16, V7.B16]; \
	VEC_MUL(w, 4, 4, 28); \
	VEC_MUL(w, 5, 5, 28); \
	VEC_MUL(w, 6, 6, 28); \
	VEC_MUL(w, 7, 7, 28); \
	ADD_FOUR(w, 0, 4); \
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0); \
	SUBS $64, R2; \
	BNE loop

#define ADD_PLAIN(w) \
loop: \
	VLD1 (R0), [V0.B16, V1.B16, V2.B16, V3.B16]; \
	VLD1.P 64(R1), [V4.B16, V5.B16, V6.B16, V7.B16]; \
	ADD_FOUR(w, 0, 4); \
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0); \
	SUBS $64, R2; \
	BNE loop

#define SCALE(w) \
loop: \
	VLD1 (R0), [V0.B16, V1.B16, V2.B16, V3.B16]; \
	VEC_MUL(w, 0, 0, 28); \
	VEC_MUL(w, 1, 1, 28); \
	VEC_MUL(w, 2, 2, 28); \
	VEC_MUL(w, 3, 3, 28); \
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0); \
	SUBS $64, R2; \
	BNE loop

// Compare and select, because FMAX and FMIN order the two zeros and the twin does not.
#define CLAMP_ONE(w, n, reg) \
	VEC_GT(w, 4, 28, n); \
	VEC_GT(w, 5, n, 29); \
	VBIT V4.B16, V28.B16, reg; \
	VBIT V5.B16, V29.B16, reg

#define CLAMP(w) \
loop: \
	VLD1 (R0), [V0.B16, V1.B16, V2.B16, V3.B16]; \
	CLAMP_ONE(w, 0, V0.B16); \
	CLAMP_ONE(w, 1, V1.B16); \
	CLAMP_ONE(w, 2, V2.B16); \
	CLAMP_ONE(w, 3, V3.B16); \
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0); \
	SUBS $64, R2; \
	BNE loop

// WRAP_ONE moves Vn by at most one size (V29) towards [0, size), and marks in
// inside the lanes that arrive. V30 is zero.
#define WRAP_ONE(w, n, inside) \
	VEC_GT(w, 4, 30, n); \
	VEC_GE(w, 5, n, 29); \
	VAND V29.B16, V4.B16, V4.B16; \
	VAND V29.B16, V5.B16, V5.B16; \
	VEC_ADD(w, n, n, 4); \
	VEC_SUB(w, n, n, 5); \
	VEC_GE(w, 4, n, 30); \
	VEC_GT(w, 5, 29, n); \
	VAND V4.B16, V5.B16, inside

// WRAP_STORE stores V0 and V1 wrapped, or leaves the loop if a lane is still outside.
#define WRAP_STORE(w) \
	WRAP_ONE(w, 0, V6.B16); \
	WRAP_ONE(w, 1, V7.B16); \
	VAND V6.B16, V7.B16, V6.B16; \
	VMOV V6.D[0], R5; \
	VMOV V6.D[1], R6; \
	AND R6, R5; \
	CMN $1, R5; \
	BNE done; \
	VST1.P [V0.B16, V1.B16], 32(R0)

// The wrapping loops leave the bytes finished in R4.
#define WRAP(w) \
	VEOR V30.B16, V30.B16, V30.B16; \
	MOVD R2, R4; \
loop: \
	VLD1 (R0), [V0.B16, V1.B16]; \
	WRAP_STORE(w); \
	SUBS $32, R2; \
	BNE loop; \
done: \
	SUB R2, R4

#define MOVE_WRAP(w) \
	VEOR V30.B16, V30.B16, V30.B16; \
	MOVD R2, R4; \
loop: \
	VLD1 (R0), [V0.B16, V1.B16]; \
	VLD1.P 32(R1), [V2.B16, V3.B16]; \
	VEC_MUL(w, 2, 2, 28); \
	VEC_MUL(w, 3, 3, 28); \
	VEC_ADD(w, 0, 0, 2); \
	VEC_ADD(w, 1, 1, 3); \
	WRAP_STORE(w); \
	SUBS $32, R2; \
	BNE loop; \
done: \
	SUB R2, R4

#define CLEAR_LANES \
	VEOR V16.B16, V16.B16, V16.B16; \
	VEOR V17.B16, V17.B16, V17.B16; \
	VEOR V18.B16, V18.B16, V18.B16; \
	VEOR V19.B16, V19.B16, V19.B16; \
	VEOR V20.B16, V20.B16, V20.B16; \
	VEOR V21.B16, V21.B16, V21.B16; \
	VEOR V22.B16, V22.B16, V22.B16; \
	VEOR V23.B16, V23.B16, V23.B16

#define STORE_LANES \
	VST1.P [V16.B16, V17.B16, V18.B16, V19.B16], 64(R0); \
	VST1 [V20.B16, V21.B16, V22.B16, V23.B16], (R0)

#define SUM(w) \
	CLEAR_LANES; \
loop: \
	VLD1.P 64(R1), [V4.B16, V5.B16, V6.B16, V7.B16]; \
	ADD_FOUR(w, 16, 4); \
	VLD1.P 64(R1), [V4.B16, V5.B16, V6.B16, V7.B16]; \
	ADD_FOUR(w, 20, 4); \
	SUBS $128, R2; \
	BNE loop; \
	STORE_LANES

#define DOT_STEP(w, acc) \
	VLD1.P 64(R3), [V0.B16, V1.B16, V2.B16, V3.B16]; \
	VLD1.P 64(R1), [V4.B16, V5.B16, V6.B16, V7.B16]; \
	VEC_MUL(w, 4, 4, 0); \
	VEC_MUL(w, 5, 5, 1); \
	VEC_MUL(w, 6, 6, 2); \
	VEC_MUL(w, 7, 7, 3); \
	ADD_FOUR(w, acc, 4)

#define DOT(w) \
	CLEAR_LANES; \
loop: \
	DOT_STEP(w, 16); \
	DOT_STEP(w, 20); \
	SUBS $128, R2; \
	BNE loop; \
	STORE_LANES

TEXT ·addScaled32(SB), NOSPLIT, $0-28
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD n+16(FP), R2
	MOVWU k+24(FP), R5
	VDUP R5, V28.S4
	ADD_SCALED(0)
	RET

TEXT ·add32(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD n+16(FP), R2
	ADD_PLAIN(0)
	RET

TEXT ·scale32(SB), NOSPLIT, $0-20
	MOVD dst+0(FP), R0
	MOVD n+8(FP), R2
	MOVWU k+16(FP), R5
	VDUP R5, V28.S4
	SCALE(0)
	RET

TEXT ·clamp32(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R0
	MOVD n+8(FP), R2
	MOVWU lo+16(FP), R5
	VDUP R5, V28.S4
	MOVWU hi+20(FP), R5
	VDUP R5, V29.S4
	CLAMP(0)
	RET

TEXT ·wrap32(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD n+8(FP), R2
	MOVWU size+16(FP), R5
	VDUP R5, V29.S4
	WRAP(0)
	MOVD R4, ret+24(FP)
	RET

TEXT ·moveWrap32(SB), NOSPLIT, $0-48
	MOVD pos+0(FP), R0
	MOVD vel+8(FP), R1
	MOVD n+16(FP), R2
	MOVD size+24(FP), R3
	VLD1 (R3), [V29.B16]
	MOVWU dt+32(FP), R5
	VDUP R5, V28.S4
	MOVE_WRAP(0)
	MOVD R4, ret+40(FP)
	RET

TEXT ·sum32(SB), NOSPLIT, $0-24
	MOVD lanes+0(FP), R0
	MOVD src+8(FP), R1
	MOVD n+16(FP), R2
	SUM(0)
	RET

TEXT ·dot32(SB), NOSPLIT, $0-32
	MOVD lanes+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R3
	MOVD n+24(FP), R2
	DOT(0)
	RET

TEXT ·addScaled64(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD n+16(FP), R2
	MOVD k+24(FP), R5
	VDUP R5, V28.D2
	ADD_SCALED(1)
	RET

TEXT ·add64(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD n+16(FP), R2
	ADD_PLAIN(1)
	RET

TEXT ·scale64(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R0
	MOVD n+8(FP), R2
	MOVD k+16(FP), R5
	VDUP R5, V28.D2
	SCALE(1)
	RET

TEXT ·clamp64(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD n+8(FP), R2
	MOVD lo+16(FP), R5
	VDUP R5, V28.D2
	MOVD hi+24(FP), R5
	VDUP R5, V29.D2
	CLAMP(1)
	RET

TEXT ·wrap64(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD n+8(FP), R2
	MOVD size+16(FP), R5
	VDUP R5, V29.D2
	WRAP(1)
	MOVD R4, ret+24(FP)
	RET

TEXT ·moveWrap64(SB), NOSPLIT, $0-48
	MOVD pos+0(FP), R0
	MOVD vel+8(FP), R1
	MOVD n+16(FP), R2
	MOVD size+24(FP), R3
	VLD1 (R3), [V29.B16]
	MOVD dt+32(FP), R5
	VDUP R5, V28.D2
	MOVE_WRAP(1)
	MOVD R4, ret+40(FP)
	RET

TEXT ·sum64(SB), NOSPLIT, $0-24
	MOVD lanes+0(FP), R0
	MOVD src+8(FP), R1
	MOVD n+16(FP), R2
	SUM(1)
	RET

TEXT ·dot64(SB), NOSPLIT, $0-32
	MOVD lanes+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R3
	MOVD n+24(FP), R2
	DOT(1)
	RET
