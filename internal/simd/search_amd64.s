//go:build !purego

#include "go_asm.h"
#include "textflag.h"

TEXT ·Pause(SB), NOSPLIT, $0-0
	PAUSE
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

// RUN turns a cell, in lo, into the first point of the group of four that holds
// the first of its run, and leaves that of the group with the last in hi. DX is
// the run's width in cells.
#define RUN(lo, hi) \
	LEAL (lo)(DX*1), hi; \
	MOVL (SI)(lo*4), lo; \
	MOVL (SI)(hi*4), hi; \
	CMPL lo, hi; \
	SBBL $0, hi; \
	ANDL $-4, lo; \
	ANDL $-4, hi

// NEAR compares the groups at a and b with the query in Y4 and the limit in Y5.
#define NEAR(a, b, out) \
	VSUBPS  (DI)(a*8), Y4, Y0; \
	VSUBPS  (DI)(b*8), Y4, Y1; \
	VMULPS  Y0, Y0, Y0; \
	VMULPS  Y1, Y1, Y1; \
	VSHUFPS $0x88, Y1, Y0, Y2; \
	VSHUFPS $0xdd, Y1, Y0, Y0; \
	VADDPS  Y2, Y0, Y0; \
	VCMPPS  $0x12, Y5, Y0, out

// BETWEEN adds to Y6 the groups from lo up to hi.
#define BETWEEN(lo, hi, label) \
label: \
	NEAR(lo, lo, Y7); \
	VORPS Y7, Y6, Y6; \
	ADDL  $4, lo; \
	CMPL  lo, hi; \
	JB    label

// Groups are aligned, so that a run touches no more cache lines than it must.
// Each turn also prefetches the starts of one later query and the points of another.
TEXT ·screen(SB), NOSPLIT, $0-72
	MOVQ         points+0(FP), DI
	MOVQ         starts+8(FP), SI
	MOVQ         at+16(FP), R11
	MOVQ         first+24(FP), R8
	MOVQ         last+32(FP), R9
	MOVQ         cols+40(FP), R10
	MOVQ         near+48(FP), R14
	VBROADCASTSS limit+68(FP), Y5
	XORL         BX, BX
	PCALIGN      $64

query:
	MOVL       (4*const_ScreenAhead)(R8)(BX*4), AX
	MOVL       (4*const_ScreenAhead)(R9)(BX*4), CX
	PREFETCHT0 (SI)(AX*4)
	PREFETCHT0 (SI)(CX*4)
	MOVL       (2*const_ScreenAhead)(R8)(BX*4), AX
	MOVL       (2*const_ScreenAhead)(R9)(BX*4), CX
	MOVL       (SI)(AX*4), AX
	MOVL       (SI)(CX*4), CX
	PREFETCHT0 (DI)(AX*8)
	PREFETCHT0 (DI)(CX*8)

	MOVL         (R8)(BX*4), AX
	MOVL         stride+64(FP), R12
	ADDL         AX, R12
	CMPL         R12, (R9)(BX*4)
	CMOVLHI      (R9)(BX*4), R12
	MOVL         (R10)(BX*4), DX
	RUN(AX, CX)
	RUN(R12, R13)
	VBROADCASTSD (R11)(BX*8), Y4
	NEAR(AX, CX, Y6)
	NEAR(R12, R13, Y7)
	VORPS        Y7, Y6, Y6
	LEAL         8(AX), R15
	CMPL         R15, CX
	JBE          long
	LEAL         8(R12), R15
	CMPL         R15, R13
	JBE          long

verdict:
	VMOVMSKPS Y6, AX
	SUBL      $1, DX // borrows if there is no window
	ADCL      $0, AX
	SETNE     AX
	ORB       AX, (R14)(BX*1)
	INCQ      BX
	CMPQ      BX, n+56(FP)
	JB        query
	VZEROUPPER
	RET

long:
	BETWEEN(AX, CX, top)
	BETWEEN(R12, R13, bottom)
	JMP verdict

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
