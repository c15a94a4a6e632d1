#include "go_asm.h"
#include "textflag.h"

// Each read acquires and each write releases, as Go's atomics do. So no access starts
// before the read in front of it has returned.

#define BYTES R0
#define LEFT R1
#define TABLE R2
#define BASE R3
#define IDLE R4 // the register of which waits are made
#define PINS R5
#define LAST R6 // if writes are posted, the pins of the last byte
#define AGAIN R7

// The fields of a store.
#define OFFSET R8
#define MASK R9
#define FLIP R10
#define TICKS R11
#define NEXT R12

// STORE makes the write at NEXT, and leaves its TICKS and NEXT.
#define STORE \
	LDPW  store_offset(NEXT), (OFFSET, MASK) \
	LDPW  store_flip(NEXT), (FLIP, TICKS)    \
	MOVD  store_next(NEXT), NEXT             \
	ANDW  PINS, MASK                         \
	EORW  MASK, FLIP                         \
	ADD   BASE, OFFSET                       \
	STLRW FLIP, (OFFSET)

// func runMapped(r *Registers, first, again *store, data []byte)
TEXT ·runMapped(SB), NOSPLIT, $0-48
	MOVD  r+0(FP), R13
	MOVD  first+8(FP), NEXT
	MOVD  again+16(FP), AGAIN
	MOVD  data_base+24(FP), BYTES
	MOVD  data_len+32(FP), LEFT
	MOVD  Registers_base(R13), BASE
	ADD   $Registers_pins, R13, TABLE
	MOVBU (Registers_layout+layout_posted)(R13), R14
	CBNZ  R14, posted
	MOVD  (Registers_layout+layout_level)(R13), IDLE
	ADD   BASE, IDLE

byte:
	MOVBU.P 1(BYTES), PINS
	MOVWU   (TABLE)(PINS<<2), PINS

store:
	STORE
	CBZ TICKS, waited

wait:
	LDARW (IDLE), R14
	SUB   $1, TICKS
	CBNZ  TICKS, wait

waited:
	CBNZ NEXT, store
	MOVD AGAIN, NEXT
	SUB  $1, LEFT
	CBNZ LEFT, byte
	RET

posted:
	MOVD  (Registers_layout+layout_set)(R13), IDLE
	ADD   BASE, IDLE
	MOVBU Registers_levels(R13), LAST
	MOVWU (TABLE)(LAST<<2), LAST

postedByte:
	MOVBU.P 1(BYTES), PINS
	MOVWU   (TABLE)(PINS<<2), PINS
	EORW    LAST, PINS
	EORW    PINS, LAST

postedStore:
	STORE
	CBZ TICKS, postedWaited

postedWait:
	STLRW ZR, (IDLE)
	SUB   $1, TICKS
	CBNZ  TICKS, postedWait

postedWaited:
	CBNZ NEXT, postedStore
	MOVD AGAIN, NEXT
	SUB  $1, LEFT
	CBNZ LEFT, postedByte
	RET
