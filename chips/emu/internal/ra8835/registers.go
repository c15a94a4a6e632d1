package ra8835

import (
	"time"
)

// The cycle time is four clocks, the shortest strobe and one of these (§10-3-1 and §10-3-3, at 3.3 V).
const (
	cycleClocks = 4
	fastCycle   = (75 - 90) * time.Nanosecond // memory and system control: 2tC + tCC + tCEA + 75
	slowCycle   = 30 * time.Nanosecond        // the rest: 4tC + tCC + 30
)

// Display memory, in bytes.
const (
	minMemory     = 8 << 10  // §7-4
	defaultMemory = 32 << 10 // what modules are usually fitted with
	maxMemory     = 64 << 10 // §8-2
)

// Commands (§6-1).
const (
	opSystemSet = 0x40
	opMWRITE    = 0x42
	opMREAD     = 0x43
	opSCROLL    = 0x44
	opCSRW      = 0x46
	opCSRR      = 0x47
	opCSRRight  = 0x4c // CSRDIR, §6-3-4
	opCSRLeft   = 0x4d
	opCSRUp     = 0x4e
	opCSRDown   = 0x4f
	opSleepIn   = 0x53
	opDispOff   = 0x58
	opDispOn    = 0x59
	opHDOTSCR   = 0x5a
	opOVLAY     = 0x5b
	opCGRAMADR  = 0x5c
	opCSRFORM   = 0x5d

	opNone = 0 // no command since reset, or an unknown one
)

// A commandInfo is a command's name and number of written parameters.
type commandInfo struct {
	name   string
	params int
}

// ra8835aCommands is from §6-1.
var ra8835aCommands = [256]commandInfo{
	opSystemSet: {"SYSTEM SET", 8},
	opMWRITE:    {"MWRITE", 0},
	opMREAD:     {"MREAD", 0},
	opSCROLL:    {"SCROLL", 10},
	opCSRW:      {"CSRW", 2},
	opCSRR:      {"CSRR", 0},
	opCSRRight:  {"CSRDIR", 0},
	opCSRLeft:   {"CSRDIR", 0},
	opCSRUp:     {"CSRDIR", 0},
	opCSRDown:   {"CSRDIR", 0},
	opSleepIn:   {"SLEEP IN", 0},
	opDispOff:   {"DISP OFF", 1},
	opDispOn:    {"DISP ON", 1},
	opHDOTSCR:   {"HDOT SCR", 1},
	opOVLAY:     {"OVLAY", 1},
	opCGRAMADR:  {"CGRAM ADR", 2},
	opCSRFORM:   {"CSRFORM", 2},
}

// SYSTEM SET (§6-2-1).
const (
	sysM0  = 1 << 0 // P1: external CG ROM
	sysM1  = 1 << 1 // P1: CG RAM2 follows CG RAM1
	sysM2  = 1 << 2 // P1: 16-line characters
	sysWS  = 1 << 3 // P1: dual panel
	sysOne = 1 << 4 // P1: always set
	sysIV  = 1 << 5 // P1: no top-line correction
	sysWF  = 1 << 7 // P2

	sysMaxCR = 239 // §6-2-1-10
)

// Values of the FC and FP fields of DISP ON/OFF (§6-3-1).
const (
	attrOff = iota
	attrSteady
	attrFlash      // every 32 frames
	attrFlashOther // every 64 frames for the cursor, every 4 for a block
)

// OVLAY (§6-3-5).
const (
	ovlayMX       = 3
	ovlayXOR      = 1
	ovlayAND      = 2
	ovlayPriority = 3
	ovlayDM1      = 1 << 2 // block 1 is graphics
	ovlayDM2      = 1 << 3 // block 3 is graphics
	ovlayOV       = 1 << 4 // three layers
)

const (
	csrformCM = 1 << 7 // block cursor, §6-3-3-3
	// statusScanning is status bit D6. §7-7 contradicts itself; this follows its
	// table, as version 3.0 of the specification does.
	statusScanning = 1 << 6
	// Of a line's blanking, the first 5 byte times and the last 2 are not free of snow (§7-7).
	snowLead, snowTail = 5, 2
	byteClocks         = 9      // §7-10-3
	externalCG         = 0xf000 // §7-14-2
)
