//go:build !purego

#include "textflag.h"

TEXT ·Pause(SB), NOSPLIT, $0-0
	ISB $15
	RET

TEXT ·prefetch(SB), NOSPLIT, $0-40
	MOVD table+0(FP), R0
	MOVD size+8(FP), R1
	MOVD last+16(FP), R2
	MOVD indices+24(FP), R3
	MOVD n+32(FP), R4

loop:
	MOVWU.P 4(R3), R5
	MUL     R1, R5
	ADD     R0, R5
	PRFM    (R5), PLDL1KEEP
	ADD     R2, R5
	PRFM    (R5), PLDL1KEEP
	SUBS    $1, R4
	BNE     loop
	RET

TEXT ·prefetchRows(SB), NOSPLIT, $0-32
	MOVD table+0(FP), R0
	MOVD size+8(FP), R1
	MOVD rows+16(FP), R3
	MOVD n+24(FP), R4

loop:
	MOVHU.P 2(R3), R5
	MUL     R1, R5
	ADD     R0, R5
	PRFM    (R5), PLDL1KEEP
	SUBS    $1, R4
	BNE     loop
	RET
