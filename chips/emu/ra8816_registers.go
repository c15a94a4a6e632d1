package emu

import (
	"image"
	"slices"
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

var ra8816Cycle = [2]time.Duration{200 * time.Nanosecond, 400 * time.Nanosecond} // §9-3-1: registers, memory

var ra8815Family = core.Family{
	Timing: core.BusTiming{ // §9-3-1, table 9-4
		Strobe:       90 * time.Nanosecond,
		AddressSetup: 10 * time.Nanosecond,
		AddressHold:  10 * time.Nanosecond,
		DataSetup:    10 * time.Nanosecond,
		DataHold:     10 * time.Nanosecond,
		Access:       50 * time.Nanosecond,
		Disable:      10 * time.Nanosecond,
		Cycle:        ra8816Cycle,
	},
	Timing6800: core.BusTiming{ // §9-3-1, table 9-3
		Strobe:    90 * time.Nanosecond,
		RWMargin:  10 * time.Nanosecond,
		DataSetup: 10 * time.Nanosecond,
		DataHold:  10 * time.Nanosecond,
		Access:    50 * time.Nanosecond,
		Disable:   10 * time.Nanosecond,
		Cycle:     ra8816Cycle,
	},
	Buses: []core.BusKind{
		core.Bus8080x4, core.Bus6800x8, core.Bus6800x4,
		{Protocol: gpio.ThreeWire}, {Protocol: gpio.FourWireA}, {Protocol: gpio.FourWireB},
	},
	Pins:      gpio.Int,
	ResetWait: 150 * time.Millisecond, // §9-3-3
	Build:     newRA8815,
}

// The RA8816 has all that the RA8815 has, and I2C.
var ra8816Family = func() core.Family {
	f := ra8815Family
	f.Buses, f.Build = append(slices.Clone(f.Buses), core.BusKind{Protocol: gpio.BusI2C}), newRA8816
	return f
}()

// The usual clocks are from §6-3 and question 6 of the FAQ, the highest from
// §9-2, and the reset pulse from §9-3-3. No lowest clock is given.
var ra8816Variants = []core.Variant{
	{
		Names: []string{"ra8816"}, Family: &ra8816Family, Sizes: []image.Point{{144, 64}},
		MinClock: 30e3, MaxClock: 105e3, DefaultClock: 55e3, ResetTime: 30 * time.Millisecond,
	},
	{
		Names: []string{"ra8815"}, Family: &ra8815Family, Sizes: []image.Point{{128, 32}},
		MinClock: 30e3, MaxClock: 105e3, DefaultClock: 45e3, ResetTime: 30 * time.Millisecond,
	},
}

const (
	ra8816Deaf = 50 * time.Microsecond  // after SRST or MCLR, §5-2
	ra8816Wake = 250 * time.Millisecond // §6-10

	// The waits of question 8 in the FAQ, in clocks.
	ra8816AccessClocks = 2
	ra8816HalfClocks   = 17
	ra8816FullClocks   = 33

	ra8816FrameClocks = 1667   // §9-2 pairs 100 kHz with 60 frames a second
	ra8816ELClocks    = 45_000 // in a second of table 5-19
)

// The memory of §2 and §5-2 is kept as one grid: the display, with the scroll
// buffers to its right and below it, and then the icons.
const (
	ra8816Columns    = 18
	ra8816Rows       = 64
	ra8816Buffer     = 16 // dots in either scroll buffer
	ra8816Pitch      = ra8816Columns + ra8816Buffer/8
	ra8816BufferX    = 0x20 // X-CUR of the horizontal buffer
	ra8816IconRow    = 0x50
	ra8816CGRAMCode  = 0xfff0 // table 5-20
	ra8816CGRAMCount = 8
	ra8816GlyphBytes = 32
)

// Registers (§5-1).
const (
	r16DWFR = iota
	r16PWRR
	r16SYSR
	r16MWMR
	r16CURCR
	r16XCUR
	r16YCUR
	r16KEYR // KSDR when read
	r16SWSXR
	r16SWSYR
	r16SWRXR
	r16SWRYR
	r16SCOR
	r16ASCR
	r16SCCR
	r16ISR
	r16CSTR
	r16DRCRA
	r16DRCRB
	r16BLTR
	r16IODR
	r16IODAR
	r16ELCR
	r16CGMI
	r16CGMD
	r16Count

	r16IndexBits = 0x1f
)

// ra8816Registers gives each register's name, its bits, and those of them that hold no setting.
var ra8816Registers = [r16Count]struct {
	name           string
	bits, fleeting byte
}{
	r16DWFR: {"DWFR", 0xbf, 0}, r16PWRR: {"PWRR", 0xdf, k16SRST | k16MCLR}, r16SYSR: {"SYSR", 0xfb, 0},
	r16MWMR: {"MWMR", 0xff, 0}, r16CURCR: {"CURCR", 0xf7, k16CR}, r16XCUR: {"X-CUR", 0x3f, 0},
	r16YCUR: {"Y-CUR", 0x7f, 0}, r16KEYR: {"KEYR", 0xff, 0}, r16SWSXR: {"SWSXR", 0x1f, 0},
	r16SWSYR: {"SWSYR", 0x3f, 0}, r16SWRXR: {"SWRXR", 0x1f, 0}, r16SWRYR: {"SWRYR", 0xbf, 0},
	r16SCOR: {"SCOR", 0xff, 0}, r16ASCR: {"ASCR", 0xff, 0}, r16SCCR: {"SCCR", 0xff, 0},
	r16ISR: {"ISR", 0x8f, 0x8f}, r16CSTR: {"CSTR", 0xff, 0}, r16DRCRA: {"DRCR_A", 0xfb, 0},
	r16DRCRB: {"DRCR_B", 0xff, 0}, r16BLTR: {"BLTR", 0xdf, 0}, r16IODR: {"IODR", 0xff, 0},
	r16IODAR: {"IODAR", 0xff, 0}, r16ELCR: {"ELCR", 0x8f, 0}, r16CGMI: {"CGMI", 0x07, 0},
	r16CGMD: {"CGMD", 0xff, 0xff},
}

// Their bits (§5-2).
const (
	k16SRST  = 1 << 7 // PWRR
	k16MCLR  = 1 << 6
	k16IOIEN = 1 << 4
	k16KWK   = 1 << 3
	k16IOWK  = 1 << 2
	k16DOFFZ = 1 << 1
	k16SLP   = 1 << 0 // 1 sleeps; §6-10 has it backwards

	k16GBEN = 1 << 3 // SYSR

	k16BMOD1   = 1 << 7 // MWMR
	k16BMOD0   = 1 << 6
	k16BIEN    = 1 << 5
	k16ASCS    = 1 << 4
	k16BOLD    = 1 << 3
	k16FontINV = 1 << 2

	k16BLK   = 1 << 2 // CURCR
	k16CR    = 1 << 1
	k16CUREN = 1 << 0

	k16KSB     = 1 << 7 // KEYR
	k16KSTBSEL = 1 << 4
	k16KAUTO   = 1 << 3
	k16IRE     = 1 << 2
	k16SIRQ    = 1 << 7 // KSDR

	k16PINV = 1 << 7 // SWRYR

	k16SR = 0x3f // SCOR: the bits of a vertical offset

	k16SCRMD    = 1 << 5 // SCCR
	k16SBUF     = 1 << 4
	k16Vertical = 1 << 3 // SCR_DIR1
	k16Backward = 1 << 2 // SCR_DIR0: leftwards or upwards
	k16SCRINTEN = 1 << 1
	k16AUTOSCR  = 1 << 0

	k16BF   = 1 << 7 // ISR
	k16IOI  = 1 << 3
	k16SCRI = 1 << 2
	k16KI   = 1 << 1
	k16BI   = 1 << 0

	k16CT = 0x1f // CSTR

	k16IDIR = 1 << 3 // DRCR_A
	k16CDIR = 1 << 1
	k16SDIR = 1 << 0

	k16BLKEN = 1 << 7 // BLTR
	k16PBKEN = 1 << 6
	k16INV   = 1 << 4

	k16ELEN = 1 << 7 // ELCR
)

// The MD field of MWMR (table 5-5).
const (
	k16Graphics = iota
	k16Small
	k16Big
	k16Full
)

// ra8816Supplies marks the high nibbles of DRCR_A that are rows of table 6-2.
var ra8816Supplies = [16]bool{0b1111: true, 0b0111: true, 0b1011: true, 0b0011: true, 0b0001: true, 0b0000: true}
