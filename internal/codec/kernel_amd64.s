//go:build !purego

#include "textflag.h"

// In the scans, SI is the data, CX the blocks left, DI the mask, BX the offset in it and DX its
// period. Comparing two vectors as "unordered" finds a NaN in either at once.

#define UNORDERED $3

#define NEXT_MASK \
	ADDQ    $256, BX \
	MOVQ    BX, AX   \
	SUBQ    DX, AX   \
	CMOVQCC AX, BX

#define NEXT_BLOCK \
	ADDQ $256, SI \
	DECQ CX       \
	JNZ  loop

#define PAIR(CMP, at, FOUND) \
	VMOVUPS at(SI), Y0                      \
	CMP     UNORDERED, (at+32)(SI), Y0, Y0 \
	VPOR    Y0, FOUND, FOUND

#define MASKED_LOAD(at, V) \
	VMOVUPS at(SI), V \
	VPAND   at(DI)(BX*1), V, V

#define MASKED_PAIR(CMP, at, FOUND) \
	MASKED_LOAD(at, Y0)           \
	MASKED_LOAD((at+32), Y1)      \
	CMP  UNORDERED, Y1, Y0, Y0    \
	VPOR Y0, FOUND, FOUND

#define MASKED_BITS(at, FOUND) \
	MASKED_LOAD(at, Y0)      \
	MASKED_LOAD((at+32), Y1) \
	VPOR Y1, Y0, Y0          \
	VPOR Y0, FOUND, FOUND

#define WIDE_PAIR(CMP, at, FOUND) \
	VMOVUPS at(SI), Z0                     \
	CMP     UNORDERED, (at+64)(SI), Z0, K1 \
	KORW    K1, FOUND, FOUND

#define WIDE_MASKED_LOAD(at, V) \
	VMOVUPS at(SI), V \
	VPANDD  at(DI)(BX*1), V, V

#define WIDE_MASKED_PAIR(CMP, at, FOUND) \
	WIDE_MASKED_LOAD(at, Z0)      \
	WIDE_MASKED_LOAD((at+64), Z1) \
	CMP  UNORDERED, Z1, Z0, K1    \
	KORW K1, FOUND, FOUND

#define WIDE_MASKED_BITS(at, FOUND) \
	WIDE_MASKED_LOAD(at, Z0)      \
	WIDE_MASKED_LOAD((at+64), Z1) \
	VPORD    Z1, Z0, Z0           \
	VPTESTMD Z0, Z0, K1           \
	KORW     K1, FOUND, FOUND

#define ARGUMENTS \
	MOVQ p+0(FP), SI       \
	MOVQ blocks+8(FP), CX  \
	MOVQ mask+16(FP), DI   \
	MOVQ period+24(FP), DX \
	XORL BX, BX

#define BEGIN \
	ARGUMENTS        \
	VPXOR Y2, Y2, Y2 \
	VPXOR Y3, Y3, Y3

#define FINISH \
	VPOR   Y2, Y3, Y2 \
	VPTEST Y2, Y2     \
	VZEROUPPER

#define WIDE_BEGIN \
	ARGUMENTS        \
	KXORW K2, K2, K2 \
	KXORW K3, K3, K3

#define WIDE_FINISH \
	KORTESTW K2, K3 \
	VZEROUPPER

// func nan32AVX2(p unsafe.Pointer, blocks int, mask *byte, period int) bool
TEXT ·nan32AVX2(SB), NOSPLIT, $0-33
	BEGIN

loop:
	PAIR(VCMPPS, 0, Y2)
	PAIR(VCMPPS, 64, Y3)
	PAIR(VCMPPS, 128, Y2)
	PAIR(VCMPPS, 192, Y3)
	NEXT_BLOCK
	FINISH
	SETNE ret+32(FP)
	RET

// func nan64AVX2(p unsafe.Pointer, blocks int, mask *byte, period int) bool
TEXT ·nan64AVX2(SB), NOSPLIT, $0-33
	BEGIN

loop:
	PAIR(VCMPPD, 0, Y2)
	PAIR(VCMPPD, 64, Y3)
	PAIR(VCMPPD, 128, Y2)
	PAIR(VCMPPD, 192, Y3)
	NEXT_BLOCK
	FINISH
	SETNE ret+32(FP)
	RET

// func maskedNaN32AVX2(p unsafe.Pointer, blocks int, mask *byte, period int) bool
TEXT ·maskedNaN32AVX2(SB), NOSPLIT, $0-33
	BEGIN

loop:
	MASKED_PAIR(VCMPPS, 0, Y2)
	MASKED_PAIR(VCMPPS, 64, Y3)
	MASKED_PAIR(VCMPPS, 128, Y2)
	MASKED_PAIR(VCMPPS, 192, Y3)
	NEXT_MASK
	NEXT_BLOCK
	FINISH
	SETNE ret+32(FP)
	RET

// func maskedNaN64AVX2(p unsafe.Pointer, blocks int, mask *byte, period int) bool
TEXT ·maskedNaN64AVX2(SB), NOSPLIT, $0-33
	BEGIN

loop:
	MASKED_PAIR(VCMPPD, 0, Y2)
	MASKED_PAIR(VCMPPD, 64, Y3)
	MASKED_PAIR(VCMPPD, 128, Y2)
	MASKED_PAIR(VCMPPD, 192, Y3)
	NEXT_MASK
	NEXT_BLOCK
	FINISH
	SETNE ret+32(FP)
	RET

// func maskedBitsAVX2(p unsafe.Pointer, blocks int, mask *byte, period int) bool
TEXT ·maskedBitsAVX2(SB), NOSPLIT, $0-33
	BEGIN

loop:
	MASKED_BITS(0, Y2)
	MASKED_BITS(64, Y3)
	MASKED_BITS(128, Y2)
	MASKED_BITS(192, Y3)
	NEXT_MASK
	NEXT_BLOCK
	FINISH
	SETNE ret+32(FP)
	RET

// func nan32AVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool
TEXT ·nan32AVX512(SB), NOSPLIT, $0-33
	WIDE_BEGIN

loop:
	WIDE_PAIR(VCMPPS, 0, K2)
	WIDE_PAIR(VCMPPS, 128, K3)
	NEXT_BLOCK
	WIDE_FINISH
	SETNE ret+32(FP)
	RET

// func nan64AVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool
TEXT ·nan64AVX512(SB), NOSPLIT, $0-33
	WIDE_BEGIN

loop:
	WIDE_PAIR(VCMPPD, 0, K2)
	WIDE_PAIR(VCMPPD, 128, K3)
	NEXT_BLOCK
	WIDE_FINISH
	SETNE ret+32(FP)
	RET

// func maskedNaN32AVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool
TEXT ·maskedNaN32AVX512(SB), NOSPLIT, $0-33
	WIDE_BEGIN

loop:
	WIDE_MASKED_PAIR(VCMPPS, 0, K2)
	WIDE_MASKED_PAIR(VCMPPS, 128, K3)
	NEXT_MASK
	NEXT_BLOCK
	WIDE_FINISH
	SETNE ret+32(FP)
	RET

// func maskedNaN64AVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool
TEXT ·maskedNaN64AVX512(SB), NOSPLIT, $0-33
	WIDE_BEGIN

loop:
	WIDE_MASKED_PAIR(VCMPPD, 0, K2)
	WIDE_MASKED_PAIR(VCMPPD, 128, K3)
	NEXT_MASK
	NEXT_BLOCK
	WIDE_FINISH
	SETNE ret+32(FP)
	RET

// func maskedBitsAVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool
TEXT ·maskedBitsAVX512(SB), NOSPLIT, $0-33
	WIDE_BEGIN

loop:
	WIDE_MASKED_BITS(0, K2)
	WIDE_MASKED_BITS(128, K3)
	NEXT_MASK
	NEXT_BLOCK
	WIDE_FINISH
	SETNE ret+32(FP)
	RET

// CYCLIC_PAIR notes in FOUND every lane that looks like a NaN in either of two cycles.
#define CYCLIC_PAIR(CMP, at, FOUND) \
	VMOVUPS at(SI), Z0                      \
	CMP     UNORDERED, (at+192)(SI), Z0, K1 \
	KORW    K1, FOUND, FOUND

// KEEP_FLOATS forgets the lanes of FOUND that hold no float.
#define KEEP_FLOATS(TEST, at, FOUND) \
	VMOVUPS at(DI), Z0 \
	TEST    Z0, Z0, FOUND, FOUND

// func cyclicNaN32AVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool
TEXT ·cyclicNaN32AVX512(SB), NOSPLIT, $0-33
	WIDE_BEGIN
	KXORW K4, K4, K4

loop:
	CYCLIC_PAIR(VCMPPS, 0, K2)
	CYCLIC_PAIR(VCMPPS, 64, K3)
	CYCLIC_PAIR(VCMPPS, 128, K4)
	ADDQ  $384, SI
	DECQ  CX
	JNZ   loop
	KEEP_FLOATS(VPTESTMD, 0, K2)
	KEEP_FLOATS(VPTESTMD, 64, K3)
	KEEP_FLOATS(VPTESTMD, 128, K4)
	KORW  K4, K3, K3
	WIDE_FINISH
	SETNE ret+32(FP)
	RET

// func cyclicNaN64AVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool
TEXT ·cyclicNaN64AVX512(SB), NOSPLIT, $0-33
	WIDE_BEGIN
	KXORW K4, K4, K4

loop:
	CYCLIC_PAIR(VCMPPD, 0, K2)
	CYCLIC_PAIR(VCMPPD, 64, K3)
	CYCLIC_PAIR(VCMPPD, 128, K4)
	ADDQ  $384, SI
	DECQ  CX
	JNZ   loop
	KEEP_FLOATS(VPTESTMQ, 0, K2)
	KEEP_FLOATS(VPTESTMQ, 64, K3)
	KEEP_FLOATS(VPTESTMQ, 128, K4)
	KORW  K4, K3, K3
	WIDE_FINISH
	SETNE ret+32(FP)
	RET

// SHUFFLE moves one line from SI to DI through OP, and leaves in AX how many of its bytes are not
// padding. R8 is keep, BX the index in it and DX its length.
#define SHUFFLE(OP) \
	MOVQ      (R8)(BX*8), AX \
	KMOVQ     AX, K1         \
	VMOVDQU64 (SI), Z0       \
	OP        Z0, K1, Z0     \
	VMOVDQU64 Z0, (DI)       \
	POPCNTQ   AX, AX         \
	INCQ      BX             \
	CMPQ      BX, DX         \
	JNE       2(PC)          \
	XORL      BX, BX

// func compressAVX512(enc, mem unsafe.Pointer, lines int, keep *uint64, period int)
TEXT ·compressAVX512(SB), NOSPLIT, $0-40
	MOVQ enc+0(FP), DI
	MOVQ mem+8(FP), SI
	MOVQ lines+16(FP), CX
	MOVQ keep+24(FP), R8
	MOVQ period+32(FP), DX
	XORL BX, BX

loop:
	SHUFFLE(VPCOMPRESSB.Z)
	ADDQ $64, SI
	ADDQ AX, DI
	DECQ CX
	JNZ  loop
	VZEROUPPER
	RET

// func expandAVX512(mem, enc unsafe.Pointer, lines int, keep *uint64, period int)
TEXT ·expandAVX512(SB), NOSPLIT, $0-40
	MOVQ mem+0(FP), DI
	MOVQ enc+8(FP), SI
	MOVQ lines+16(FP), CX
	MOVQ keep+24(FP), R8
	MOVQ period+32(FP), DX
	XORL BX, BX

loop:
	SHUFFLE(VPEXPANDB.Z)
	ADDQ $64, DI
	ADDQ AX, SI
	DECQ CX
	JNZ  loop
	VZEROUPPER
	RET
