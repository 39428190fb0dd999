//go:build !purego

#include "textflag.h"

// Z0 and Z1 add up XXH3's products, and Z2 and Z3 the stripes themselves, whose
// halves it swaps: once for a whole block is enough. K1 to K4 each start as the
// lanes of floats, and lose those in which they meet a NaN.

#define STRIPE(data, key, products, sums) \
	VPXORQ   key, data, Z6; \
	VPSHUFD  $0x31, Z6, Z7; \
	VPMULUDQ Z6, Z7, Z6; \
	VPADDQ   data, sums, sums; \
	VPADDQ   Z6, products, products

#define ORDERED $7

#define PAIR(at, key0, key1, clean) \
	VMOVDQU64  at(SI), Z4; \
	VMOVDQU64  (at+64)(SI), Z5; \
	PREFETCHT0 (at+2048)(SI); \
	PREFETCHT0 (at+2112)(SI); \
	STRIPE(Z4, key0, Z0, Z2); \
	STRIPE(Z5, key1, Z1, Z3); \
	VCMPPS     ORDERED, Z4, Z5, clean, clean

#define CLEAR \
	VPXORQ Z0, Z0, Z0; \
	VPXORQ Z1, Z1, Z1; \
	VPXORQ Z2, Z2, Z2; \
	VPXORQ Z3, Z3, Z3

// GATHER adds what has been summed to the accumulators in Z8.
#define GATHER \
	VPADDQ  Z2, Z3, Z2; \
	VPADDQ  Z0, Z1, Z0; \
	VPSHUFD $0x4e, Z2, Z2; \
	VPADDQ  Z0, Z2, Z0; \
	VPADDQ  Z0, Z8, Z8

TEXT ·sumAVX512(SB), NOSPLIT, $0-41
	MOVQ  acc+0(FP), DI
	MOVQ  p+8(FP), SI
	MOVQ  size+16(FP), CX
	MOVQ  secret+24(FP), DX
	KMOVW lanes+32(FP), K1
	KMOVW K1, K2
	KMOVW K1, K3
	KMOVW K1, K4

	VMOVDQU64 0(DX), Z16
	VMOVDQU64 8(DX), Z17
	VMOVDQU64 16(DX), Z18
	VMOVDQU64 24(DX), Z19
	VMOVDQU64 32(DX), Z20
	VMOVDQU64 40(DX), Z21
	VMOVDQU64 48(DX), Z22
	VMOVDQU64 56(DX), Z23
	VMOVDQU64 64(DX), Z24
	VMOVDQU64 72(DX), Z25
	VMOVDQU64 80(DX), Z26
	VMOVDQU64 88(DX), Z27
	VMOVDQU64 96(DX), Z28
	VMOVDQU64 104(DX), Z29
	VMOVDQU64 112(DX), Z30
	VMOVDQU64 120(DX), Z31

	VMOVDQU64    (DI), Z8
	VMOVDQU64    128(DX), Z9
	MOVL         $0x9e3779b1, AX
	VPBROADCASTQ AX, Z10
	CLEAR
	CMPQ         CX, $1024
	JLE          stripes

block:
	PAIR(0, Z16, Z17, K1)
	PAIR(128, Z18, Z19, K2)
	PAIR(256, Z20, Z21, K3)
	PAIR(384, Z22, Z23, K4)
	PAIR(512, Z24, Z25, K1)
	PAIR(640, Z26, Z27, K2)
	PAIR(768, Z28, Z29, K3)
	PAIR(896, Z30, Z31, K4)
	GATHER
	CLEAR

	// Scramble: acc = (acc ^ acc>>47 ^ key) * prime.
	VPSRLQ     $47, Z8, Z6
	VPTERNLOGQ $0x96, Z6, Z9, Z8
	VPSHUFD    $0x31, Z8, Z6
	VPMULUDQ   Z10, Z8, Z8
	VPMULUDQ   Z10, Z6, Z6
	VPSLLQ     $32, Z6, Z6
	VPADDQ     Z6, Z8, Z8
	ADDQ       $1024, SI
	SUBQ       $1024, CX
	CMPQ       CX, $1024
	JG         block

stripes:
	MOVQ DX, BX
	JMP  more

stripe:
	VMOVDQU64  (SI), Z4
	PREFETCHT0 2048(SI)
	STRIPE(Z4, (BX), Z0, Z2)
	VCMPPS     ORDERED, Z4, Z4, K1, K1
	ADDQ       $64, SI
	ADDQ       $8, BX
	SUBQ       $64, CX

more:
	CMPQ CX, $64
	JG   stripe

	VMOVDQU64 -64(SI)(CX*1), Z4
	STRIPE(Z4, 121(DX), Z1, Z3)
	KMOVW     lastLanes+34(FP), K5
	VCMPPS    $3, Z4, Z4, K5, K5   // unordered
	GATHER
	VMOVDQU64 Z8, (DI)

	KANDW K1, K2, K1
	KANDW K3, K4, K3
	KANDW K1, K3, K1
	KMOVW K1, AX
	KMOVW K5, BX
	XORW  lanes+32(FP), AX
	ORW   BX, AX
	SETNE ret+40(FP)
	VZEROUPPER
	RET
