#include "go_asm.h"
#include "textflag.h"

// gpiomem is mapped as strongly ordered memory, so the accesses to a block of registers
// arrive in order, and none is merged or dropped.
//
// A core may still start a read before the last has returned, which would shorten a
// wait. So the address of each access depends on the last value read: it has that value
// added, shifted right by 32. Go's assembler lacks that shift.
#define READ_IF_GE WORD $0xa794e02e // LDRGE R14, [IDLE, R14, LSR #32]
#define DELAY_OFFSET WORD $0xe086602e // ADD OFFSET, OFFSET, R14, LSR #32

#define BYTES R0
#define LIMIT R1
#define TABLE R2
#define BASE R3
#define IDLE R4 // the register of which waits are made
#define PINS R5
#define LAST R11 // if writes are posted, the pins of the last byte

// The fields of a store.
#define OFFSET R6
#define MASK R7
#define FLIP R8
#define TICKS R9
#define NEXT R12
#define FIELDS [R6, R7, R8, R9, R12]

// BARRIER is the one of Go's atomics. It may change MASK and R14.
#ifdef GOARM_7
#define BARRIER DMB MB_ISH
#else
// __kuser_memory_barrier, in Linux's kernel_user_helpers.rst
#define BARRIER MOVW $0xffff0fa0, MASK; BL (MASK)
#endif

// func runMapped(r *Registers, first, again *store, data []byte)
TEXT ·runMapped(SB), NOSPLIT, $4-24
	MOVW  r+0(FP), R6
	MOVW  first+4(FP), NEXT
	MOVW  data_base+12(FP), BYTES
	MOVW  data_len+16(FP), LIMIT
	ADD   BYTES, LIMIT
	MOVW  Registers_base(R6), BASE
	ADD   $Registers_pins, R6, TABLE
	MOVBU (Registers_layout+layout_posted)(R6), R7
	CMP   $0, R7
	BNE   posted
	MOVW  (Registers_layout+layout_level)(R6), IDLE
	ADD   BASE, IDLE

byte:
	MOVBU.P 1(BYTES), PINS
	MOVW    PINS<<2(TABLE), PINS

store:
	MOVM.IA (NEXT), FIELDS
	AND     PINS, MASK
	EOR     MASK, FLIP
	DELAY_OFFSET
	MOVW    FLIP, OFFSET<<0(BASE)

wait:
	SUB.S $1, TICKS
	READ_IF_GE
	BGT   wait
	CMP   $0, NEXT
	BNE   store
	MOVW  again+8(FP), NEXT
	CMP   BYTES, LIMIT
	BNE   byte

	BARRIER // the last read returns before any later access starts
	RET

posted:
	MOVW  (Registers_layout+layout_set)(R6), IDLE
	ADD   BASE, IDLE
	MOVBU Registers_levels(R6), LAST
	MOVW  LAST<<2(TABLE), LAST

postedByte:
	MOVBU.P 1(BYTES), PINS
	MOVW    PINS<<2(TABLE), PINS
	EOR     LAST, PINS
	EOR     PINS, LAST

postedStore:
	MOVM.IA (NEXT), FIELDS
	AND     PINS, MASK
	EOR     MASK, FLIP
	MOVW    FLIP, OFFSET<<0(BASE)
	BARRIER // RP1's registers are in different pages
	MOVW    $0, FLIP

postedWait:
	SUB.S   $1, TICKS
	MOVW.GE FLIP, (IDLE)
	BGT     postedWait
	BARRIER
	CMP     $0, NEXT
	BNE     postedStore
	MOVW    again+8(FP), NEXT
	CMP     BYTES, LIMIT
	BNE     postedByte
	RET
