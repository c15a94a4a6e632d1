package emu

import "raiofb/chips/emu/internal/twopage"

// Section numbers in the ra8803 files refer to RAiO's RA8803/8822 specification 2.5.

// Registers that the RA8806 does not share (§5-1).
const (
	ra8803APSR = 0x02
	ra8803DWLR = 0x41
	ra8803DWTR = 0x51
	ra8803FRCA = 0x81
	ra8803SCCR = 0x90
	ra8803FRCB = 0x91
	ra8803INTR = 0xa0
	ra8803KSCR = 0xa1
	ra8803KSDR = 0xa2
	ra8803KSER = 0xa3
	ra8803INTX = 0xb0
	ra8803INTY = 0xb1
	ra8803TPCR = 0xc0
	ra8803TPSR = 0xc1
	ra8803TPXR = 0xc8
	ra8803TPYR = 0xc9
	ra8803TPZR = 0xca
	ra8803LCCR = 0xd0
)

// ra8803Registers has the defaults of table 5-1, where §5-2 differs from it.
// Reserved bits whose default is 1 may have either value, as in working drivers.
var ra8803Registers = [256]twopage.Register{
	twopage.RegWLCR: {Name: "WLCR", Reset: 0xc9, Reserved: 0x10, Volatile: twopage.WlcrSRST},
	twopage.RegMISC: {Name: "MISC", Reset: 0xf0, Reserved: 0x0c},
	ra8803APSR:      {Name: "APSR", Reset: 0x10, Reserved: 0xc5},
	twopage.RegADSR: {Name: "ADSR", Reset: 0x80, Reserved: 0x70},
	twopage.RegWCCR: {Name: "WCCR", Reset: 0x6f},
	twopage.RegCHWI: {Name: "DWLR (11h)", Reset: 0x22},
	twopage.RegMAMR: {Name: "MAMR", Reset: 0x91},
	twopage.RegAWRR: {Name: "AWRR", Reset: 0x27, Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegDWWR: {Name: "DWRR", Reset: 0x27, Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegAWBR: {Name: "AWBR", Reset: 0xef, Limit: twopage.LimitRow},
	twopage.RegDWHR: {Name: "DWBR", Reset: 0xef, Limit: twopage.LimitRow},
	twopage.RegAWLR: {Name: "AWLR", Reserved: 0xc0, Limit: twopage.LimitColumn},
	ra8803DWLR:      {Name: "DWLR (41h)", Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegAWTR: {Name: "AWTR", Limit: twopage.LimitRow},
	ra8803DWTR:      {Name: "DWTR", Limit: twopage.LimitRow},
	twopage.RegCURX: {Name: "CPXR", Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegBGSG: {Name: "BGSG", Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegCURY: {Name: "CPYR", Limit: twopage.LimitRow},
	twopage.RegBGCM: {Name: "BGCM", Limit: twopage.LimitRow},
	twopage.RegEDCM: {Name: "EDCM", Reset: 0xef},
	twopage.RegBTMR: {Name: "BTMR", Reset: 0x33},
	ra8803FRCA:      {Name: "FRCA"},
	ra8803SCCR:      {Name: "SCCR", Reset: 0x04},
	ra8803FRCB:      {Name: "FRCB"},
	ra8803INTR:      {Name: "INTR", Volatile: ra8803Flags},
	ra8803KSCR:      {Name: "KSCR", Reserved: 0x08},
	ra8803KSDR:      {Name: "KSDR", ReadOnly: true},
	ra8803KSER:      {Name: "KSER", ReadOnly: true},
	ra8803INTX:      {Name: "INTX", Reset: 0x27, Reserved: 0xc0},
	ra8803INTY:      {Name: "INTY", Reset: 0xef},
	ra8803TPCR:      {Name: "TPCR", Reserved: 0x20},
	ra8803TPSR:      {Name: "TPSR", Reset: 0x0f, Volatile: ra8803ARDY | ra8803ADET},
	ra8803TPXR:      {Name: "TPXR", ReadOnly: true},
	ra8803TPYR:      {Name: "TPYR", ReadOnly: true},
	ra8803TPZR:      {Name: "TPZR", ReadOnly: true},
	ra8803LCCR:      {Name: "LCCR", Reset: 0x8f, Reserved: 0x60},
	twopage.RegPNTR: {Name: "PNTR"},
	twopage.RegFNCR: {Name: "FNCR", Reset: 0x92, Volatile: twopage.FncrMCLR | twopage.FncrASC},
	twopage.RegFVHT: {Name: "FVHT", Reset: 0x0f, Ones: 0x0f},
}

// Bits that the RA8806 does not share (§5-2).
const (
	// WLCR
	ra8803PW = 3 << 6 // both for normal mode, neither for off mode
	ra8803DV = 1 << 0 // not inverse

	// MISC
	ra8803CKB = 3

	// APSR
	ra8803OAR  = 1 << 3 // the font ROM can be read
	ra8803SRFS = 1 << 1 // the scroll is at its start

	// ADSR
	ra8803AUCM = 1 << 2
	ra8803AUSG = 1 << 1
	ra8803SGCM = 1 << 0 // segments scroll, not commons

	// WCCR
	ra8803ARI = 1 << 7 // a read moves the cursor
	ra8803WDI = 1 << 5 // data is stored as it is
	ra8803AWI = 1 << 3 // a write moves the cursor
	ra8803CSD = 1 << 0 // the cursor is as wide as the last character

	// MAMR
	ra8803GIM = 1 << 7 // the cursor moves right first

	// INTR. Each flag's enable bit is four places below it.
	ra8803INK   = 1 << 7
	ra8803INT   = 1 << 6
	ra8803INX   = 1 << 5
	ra8803INY   = 1 << 4
	ra8803Flags = 0xf0

	// KSCR
	ra8803KEN = 1 << 7
	ra8803KSZ = 1 << 6 // 4x4

	// TPCR
	ra8803AZEN = 1 << 7
	ra8803AZOE = 1 << 6
	ra8803SCAN = 1 << 4 // no watch is kept for a touch
	ra8803AS   = 0x0f

	// TPSR
	ra8803ARDY    = 1 << 7
	ra8803ADET    = 1 << 6
	ra8803TPSRSet = 3 << 4

	// LCCR
	ra8803DZEN = 1 << 7 // the DAC is off
	ra8803DAC  = 0x1f

	// FNCR
	ra8803TNS = 1 << 7
	ra8803RM  = 3 << 4
)
