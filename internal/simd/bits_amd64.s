//go:build !purego

#include "textflag.h"

DATA counting<>+0(SB)/8, $0x0706050403020100
DATA counting<>+8(SB)/8, $0x0f0e0d0c0b0a0908
DATA counting<>+16(SB)/8, $0x1716151413121110
DATA counting<>+24(SB)/8, $0x1f1e1d1c1b1a1918
GLOBL counting<>(SB), RODATA|NOPTR, $32

TEXT ·listBitsAVX512(SB), NOSPLIT, $0-24
	MOVQ         buf+0(FP), DI
	MOVQ         words+8(FP), SI
	VPMOVZXBW    counting<>(SB), Z0
	MOVL         $32, AX
	VPBROADCASTW AX, Z1
	XORL         AX, AX
	XORL         CX, CX

loop:
	KMOVD         (SI)(CX*4), K1
	VPCOMPRESSW.Z Z0, K1, Z2
	VMOVDQU16     Z2, (DI)(AX*2)
	POPCNTL       (SI)(CX*4), DX
	ADDQ          DX, AX
	VPADDW        Z1, Z0, Z0
	INCL          CX
	CMPL          CX, $32
	JB            loop
	MOVQ          AX, ret+16(FP)
	VZEROUPPER
	RET
