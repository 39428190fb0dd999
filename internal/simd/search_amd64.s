//go:build !purego

#include "go_asm.h"
#include "textflag.h"

TEXT ·Hint(SB), NOSPLIT, $0-8
	MOVQ       p+0(FP), AX
	PREFETCHT0 (AX)
	RET

TEXT ·prefetch(SB), NOSPLIT, $0-40
	MOVQ table+0(FP), DI
	MOVQ size+8(FP), BX
	MOVQ last+16(FP), DX
	MOVQ indices+24(FP), SI
	MOVQ n+32(FP), CX
	ADDQ DI, DX

loop:
	MOVL       (SI), AX
	IMULQ      BX, AX
	PREFETCHT0 (DI)(AX*1)
	PREFETCHT0 (DX)(AX*1)
	ADDQ       $4, SI
	DECQ       CX
	JNZ        loop
	RET

TEXT ·prefetchRows(SB), NOSPLIT, $0-32
	MOVQ table+0(FP), DI
	MOVQ size+8(FP), BX
	MOVQ rows+16(FP), SI
	MOVQ n+24(FP), CX

loop:
	MOVWLZX    (SI), AX
	IMULQ      BX, AX
	PREFETCHT0 (DI)(AX*1)
	ADDQ       $2, SI
	DECQ       CX
	JNZ        loop
	RET

// Keys are compared as float64, for AVX2 has no minimum of 64-bit integers. The
// order is the same: no key has its sign set, or an upper half above the float32
// NaN 0x7fc00000, and up to there a float64 is finite.
TEXT ·scanRuns(SB), NOSPLIT, $0-56
	MOVQ entries+0(FP), DI
	MOVQ lo+8(FP), R8
	MOVQ hi+16(FP), R9
	MOVQ query+24(FP), R10
	MOVQ n+32(FP), CX
	MOVQ at+40(FP), R11
	MOVQ best+48(FP), R12
	XORL BX, BX

run:
	MOVL         (R8)(BX*4), AX
	MOVL         (R10)(BX*4), DX
	VBROADCASTSD (R11)(DX*8), Y4
	VBROADCASTSD (R12)(DX*8), Y5

group:
	LEAQ        (AX)(AX*2), SI
	VMOVUPS     (DI)(SI*4), X0
	VMOVUPS     12(DI)(SI*4), X1
	VINSERTF128 $1, 24(DI)(SI*4), Y0, Y0
	VINSERTF128 $1, 36(DI)(SI*4), Y1, Y1
	VSHUFPS     $0x44, Y1, Y0, Y2        // x, y of each entry
	VSHUFPS     $0xaa, Y1, Y0, Y3        // its index, twice
	VSUBPS      Y4, Y2, Y2
	VMULPS      Y2, Y2, Y2
	VPERMILPS   $0xb1, Y2, Y0
	VADDPS      Y0, Y2, Y2
	VBLENDPS    $0xaa, Y2, Y3, Y2
	VMINPD      Y2, Y5, Y5
	ADDL        $4, AX
	CMPL        AX, (R9)(BX*4)
	JB          group

	VEXTRACTF128 $1, Y5, X0
	VMINPD       X0, X5, X5
	VPERMILPD    $1, X5, X0
	VMINPD       X0, X5, X5
	VMOVSD       X5, (R12)(DX*8)
	INCQ         BX
	CMPQ         BX, CX
	JB           run
	VZEROUPPER
	RET

// BOUNDS shifts four points, stores them, and leaves the cells of their lower
// and upper bounds in lower and upper, and in fits whether both are inside.
#define BOUNDS(offset, lower, upper, fits) \
	VMOVUPS    offset(SI)(AX*8), upper; \
	VSUBPS     Y8, upper, upper; \
	VMOVUPS    upper, offset(DI)(AX*8); \
	VSUBPS     Y12, upper, lower; \
	VADDPS     Y12, upper, upper; \
	VSUBPS     Y9, lower, lower; \
	VSUBPS     Y9, upper, upper; \
	VXORPS     Y6, Y6, Y6; \
	VCMPPS     $0x1d, Y6, lower, fits; \
	VCMPPS     $0x11, Y10, upper, Y6; \
	VANDPS     Y6, fits, fits; \
	VMULPS     Y11, lower, lower; \
	VMULPS     Y11, upper, upper; \
	VCVTTPS2DQ lower, lower; \
	VCVTTPS2DQ upper, upper

// STORE writes the lanes that fit, back in the order of the points.
#define STORE(lanes, array) \
	VPAND   Y2, lanes, lanes; \
	VPERMQ  $0xd8, lanes, lanes; \
	VMOVDQU lanes, (array)(AX*4)

TEXT ·frameQueries(SB), NOSPLIT, $0-56
	MOVQ         f+0(FP), BX
	MOVQ         points+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVQ         at+24(FP), DI
	MOVQ         first+32(FP), R8
	MOVQ         last+40(FP), R9
	MOVQ         cols+48(FP), R10
	VBROADCASTSD Frame_Shift(BX), Y8
	VBROADCASTSD Frame_Origin(BX), Y9
	VBROADCASTSD Frame_Size(BX), Y10
	VBROADCASTSS Frame_PerCell(BX), Y11
	VBROADCASTSS Frame_Reach(BX), Y12
	VPBROADCASTD Frame_Cols(BX), Y13
	VPBROADCASTD Frame_Rows(BX), Y14
	XORL         AX, AX

loop:
	BOUNDS(0, Y0, Y1, Y2)
	BOUNDS(32, Y3, Y4, Y5)
	VSHUFPS  $0x88, Y5, Y2, Y6
	VSHUFPS  $0xdd, Y5, Y2, Y2
	VPAND    Y6, Y2, Y2
	VSHUFPS  $0x88, Y3, Y0, Y5 // first column
	VSHUFPS  $0xdd, Y3, Y0, Y0 // first row
	VSHUFPS  $0x88, Y4, Y1, Y3 // last column
	VSHUFPS  $0xdd, Y4, Y1, Y1 // last row
	VPSUBD   Y0, Y1, Y4
	VPCMPGTD Y4, Y14, Y4
	VPAND    Y4, Y2, Y2
	VPMULLD  Y13, Y0, Y0
	VPMULLD  Y13, Y1, Y1
	VPADDD   Y5, Y0, Y0
	VPADDD   Y5, Y1, Y1
	VPSUBD   Y5, Y3, Y3
	VPSUBD   Y2, Y3, Y3        // adds 1 where the window fits
	STORE(Y0, R8)
	STORE(Y1, R9)
	STORE(Y3, R10)
	ADDQ     $8, AX
	CMPQ     AX, CX
	JB       loop
	VZEROUPPER
	RET
