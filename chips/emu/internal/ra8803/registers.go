package ra8803

import "raiofb/chips/emu/internal/twopage"

// Registers that the RA8806 does not share (§5-1).
const (
	regAPSR = 0x02
	regDWLR = 0x41
	regDWTR = 0x51
	regFRCA = 0x81
	regSCCR = 0x90
	regFRCB = 0x91
	regINTR = 0xa0
	regKSCR = 0xa1
	regKSDR = 0xa2
	regKSER = 0xa3
	regINTX = 0xb0
	regINTY = 0xb1
	regTPCR = 0xc0
	regTPSR = 0xc1
	regTPXR = 0xc8
	regTPYR = 0xc9
	regTPZR = 0xca
	regLCCR = 0xd0
)

// registers has the defaults of table 5-1, where §5-2 differs from it.
// Reserved bits whose default is 1 may have either value, as in working drivers.
var registers = [256]twopage.Register{
	twopage.RegWLCR: {Name: "WLCR", Reset: 0xc9, Reserved: 0x10, Volatile: twopage.WlcrSRST},
	twopage.RegMISC: {Name: "MISC", Reset: 0xf0, Reserved: 0x0c},
	regAPSR:         {Name: "APSR", Reset: 0x10, Reserved: 0xc5},
	twopage.RegADSR: {Name: "ADSR", Reset: 0x80, Reserved: 0x70},
	twopage.RegWCCR: {Name: "WCCR", Reset: 0x6f},
	twopage.RegCHWI: {Name: "DWLR (11h)", Reset: 0x22},
	twopage.RegMAMR: {Name: "MAMR", Reset: 0x91},
	twopage.RegAWRR: {Name: "AWRR", Reset: 0x27, Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegDWWR: {Name: "DWRR", Reset: 0x27, Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegAWBR: {Name: "AWBR", Reset: 0xef, Limit: twopage.LimitRow},
	twopage.RegDWHR: {Name: "DWBR", Reset: 0xef, Limit: twopage.LimitRow},
	twopage.RegAWLR: {Name: "AWLR", Reserved: 0xc0, Limit: twopage.LimitColumn},
	regDWLR:         {Name: "DWLR (41h)", Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegAWTR: {Name: "AWTR", Limit: twopage.LimitRow},
	regDWTR:         {Name: "DWTR", Limit: twopage.LimitRow},
	twopage.RegCURX: {Name: "CPXR", Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegBGSG: {Name: "BGSG", Reserved: 0xc0, Limit: twopage.LimitColumn},
	twopage.RegCURY: {Name: "CPYR", Limit: twopage.LimitRow},
	twopage.RegBGCM: {Name: "BGCM", Limit: twopage.LimitRow},
	twopage.RegEDCM: {Name: "EDCM", Reset: 0xef},
	twopage.RegBTMR: {Name: "BTMR", Reset: 0x33},
	regFRCA:         {Name: "FRCA"},
	regSCCR:         {Name: "SCCR", Reset: 0x04},
	regFRCB:         {Name: "FRCB"},
	regINTR:         {Name: "INTR", Volatile: intrFlags},
	regKSCR:         {Name: "KSCR", Reserved: 0x08},
	regKSDR:         {Name: "KSDR", ReadOnly: true},
	regKSER:         {Name: "KSER", ReadOnly: true},
	regINTX:         {Name: "INTX", Reset: 0x27, Reserved: 0xc0},
	regINTY:         {Name: "INTY", Reset: 0xef},
	regTPCR:         {Name: "TPCR", Reserved: 0x20},
	regTPSR:         {Name: "TPSR", Reset: 0x0f, Volatile: bitARDY | bitADET},
	regTPXR:         {Name: "TPXR", ReadOnly: true},
	regTPYR:         {Name: "TPYR", ReadOnly: true},
	regTPZR:         {Name: "TPZR", ReadOnly: true},
	regLCCR:         {Name: "LCCR", Reset: 0x8f, Reserved: 0x60},
	twopage.RegPNTR: {Name: "PNTR"},
	twopage.RegFNCR: {Name: "FNCR", Reset: 0x92, Volatile: twopage.FncrMCLR | twopage.FncrASC},
	twopage.RegFVHT: {Name: "FVHT", Reset: 0x0f, Ones: 0x0f},
}

// Bits that the RA8806 does not share (§5-2).
const (
	// WLCR
	bitPW = 3 << 6 // both for normal mode, neither for off mode
	bitDV = 1 << 0 // not inverse

	// MISC
	bitCKB = 3

	// APSR
	bitOAR  = 1 << 3 // the font ROM can be read
	bitSRFS = 1 << 1 // the scroll is at its start

	// ADSR
	bitAUCM = 1 << 2
	bitAUSG = 1 << 1
	bitSGCM = 1 << 0 // segments scroll, not commons

	// WCCR
	bitARI = 1 << 7 // a read moves the cursor
	bitWDI = 1 << 5 // data is stored as it is
	bitAWI = 1 << 3 // a write moves the cursor
	bitCSD = 1 << 0 // the cursor is as wide as the last character

	// MAMR
	bitGIM = 1 << 7 // the cursor moves right first

	// INTR. Each flag's enable bit is four places below it.
	bitINK    = 1 << 7
	bitINT    = 1 << 6
	bitINX    = 1 << 5
	bitINY    = 1 << 4
	intrFlags = 0xf0

	// KSCR
	bitKEN = 1 << 7
	bitKSZ = 1 << 6 // 4x4

	// TPCR
	bitAZEN = 1 << 7
	bitAZOE = 1 << 6
	bitSCAN = 1 << 4 // touch detection is off
	bitAS   = 0x0f

	// TPSR
	bitARDY  = 1 << 7
	bitADET  = 1 << 6
	tpsrOnes = 3 << 4

	// LCCR
	bitDZEN = 1 << 7 // the DAC is off
	bitDAC  = 0x1f

	// FNCR
	bitTNS = 1 << 7
	bitRM  = 3 << 4
)
