package emu

import (
	"image"
	"time"

	"raiofb/chips/emu/internal/core"
)

var ra8835Family = core.Family{
	Timing: core.BusTiming{ // §10-3-1, the stricter column
		Strobe:      150 * time.Nanosecond,
		AddressHold: 10 * time.Nanosecond,
		DataSetup:   120 * time.Nanosecond,
		DataHold:    5 * time.Nanosecond,
		Access:      80 * time.Nanosecond,
		Disable:     55 * time.Nanosecond,
	},
	Timing6800: core.BusTiming{ // §10-3-2, the stricter column
		Strobe:       150 * time.Nanosecond,
		AddressSetup: 10 * time.Nanosecond,
		DataSetup:    120 * time.Nanosecond,
		Access:       130 * time.Nanosecond,
		Disable:      75 * time.Nanosecond,
	},
	Buses:     []core.BusKind{core.Bus6800x8},
	ResetWait: 3 * time.Millisecond, // §7-8
	Build:     ra8835aTraits.newModel,
}

// sed1330Family has the strobe and the address set-up that U8g2 quotes from the
// datasheet of Seiko's G242C, an SED1330 module.
var sed1330Family = func() core.Family {
	f := ra8835Family
	for _, t := range []*core.BusTiming{&f.Timing, &f.Timing6800} {
		t.Strobe, t.AddressSetup = 220*time.Nanosecond, 30*time.Nanosecond
	}
	return f
}()

var ra8835Sizes = []image.Point{{640, 256}} // §2

// The RA8835A's clock range is from §10-2 and its reset pulse from §7-8. The
// Epson parts have the reset pulses that LCDproc gives them; their highest clock
// is assumed to be that of §10-3-3.
var ra8835Variants = []core.Variant{
	{Names: []string{"ra8835a", "ra8835"}, Family: &ra8835Family, Sizes: ra8835Sizes, MinClock: 1e6, MaxClock: 18e6, ResetClocks: 10},
	{Names: []string{"sed1330"}, Family: &sed1330Family, Sizes: ra8835Sizes, MinClock: 1e6, MaxClock: 10e6, ResetTime: time.Millisecond},
	{Names: []string{"sed1335"}, Family: &sed1330Family, Sizes: ra8835Sizes, MinClock: 1e6, MaxClock: 10e6, ResetTime: 200 * time.Microsecond},
}

// The cycle time is four clocks, the shortest strobe and one of these (§10-3-1 and §10-3-3, at 3.3 V).
const (
	ra8835CycleClocks = 4
	ra8835FastCycle   = (75 - 90) * time.Nanosecond // memory and system control: 2tC + tCC + tCEA + 75
	ra8835SlowCycle   = 30 * time.Nanosecond        // the rest: 4tC + tCC + 30
)

// Display memory, in bytes.
const (
	ra8835MinMemory     = 8 << 10  // §7-4
	ra8835DefaultMemory = 32 << 10 // what modules are usually fitted with
	ra8835MaxMemory     = 64 << 10 // §8-2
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

// An ra8835Command is a command's name and number of written parameters.
type ra8835Command struct {
	name   string
	params int
}

// ra8835Commands is from §6-1.
var ra8835Commands = [256]ra8835Command{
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
	attrFlash     // every 32 frames
	attrFlashElse // every 64 frames for the cursor, every 4 for a block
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
	// ra8835Scanning is status bit D6. §7-7 contradicts itself; this follows its
	// table, as version 3.0 of the specification does.
	ra8835Scanning = 1 << 6
	// Of a line's blanking, the first 5 byte times and the last 2 are not free of snow (§7-7).
	ra8835SnowLead, ra8835SnowTail = 5, 2
	ra8835ByteClocks               = 9      // §7-10-3
	ra8835ExternalCG               = 0xf000 // §7-14-2
)
