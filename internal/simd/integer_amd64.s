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

// It takes 64 bytes at a time, and the last 64 overlap those before them.
TEXT ·commonPrefixAVX2(SB), NOSPLIT, $0-32
	MOVQ a+0(FP), SI
	MOVQ b+8(FP), DI
	MOVQ n+16(FP), CX
	LEAQ -64(CX), R8
	XORL AX, AX

loop:
	CMPQ      AX, R8
	CMOVQHI   R8, AX
	VMOVDQU   (SI)(AX*1), Y0
	VMOVDQU   32(SI)(AX*1), Y1
	VPCMPEQB  (DI)(AX*1), Y0, Y0
	VPCMPEQB  32(DI)(AX*1), Y1, Y1
	VPAND     Y0, Y1, Y1
	VPMOVMSKB Y1, DX
	INCL      DX
	JNZ       differs
	ADDQ      $64, AX
	CMPQ      AX, CX
	JB        loop
	JMP       done

differs:
	VPMOVMSKB Y0, BX
	DECL      DX
	SHLQ      $32, DX
	ORQ       BX, DX
	NOTQ      DX
	BSFQ      DX, DX
	ADDQ      DX, AX

done:
	MOVQ AX, ret+24(FP)
	VZEROUPPER
	RET

// The last eight may overlap those before them, so they are read first.
TEXT ·offsetAVX2(SB), NOSPLIT, $0-20
	MOVQ         s+0(FP), DI
	MOVQ         n+8(FP), CX
	VBROADCASTSS delta+16(FP), Y0
	LEAQ         -32(DI)(CX*4), SI
	VPADDD       (SI), Y0, Y2

loop:
	VPADDD  (DI), Y0, Y1
	VMOVDQU Y1, (DI)
	ADDQ    $32, DI
	CMPQ    DI, SI
	JB      loop
	VMOVDQU Y2, (SI)
	VZEROUPPER
	RET
