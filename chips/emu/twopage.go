package emu

import (
	"cmp"
	"fmt"
	"image"
	"time"

	"raiofb/chips/emu/internal/core"
)

// Registers that the RA8806 and the RA8803 have in the same place, under the
// RA8806's names (§5-1 of both).
const (
	regWLCR = 0x00
	regMISC = 0x01
	regADSR = 0x03
	regWCCR = 0x10
	regCHWI = 0x11
	regMAMR = 0x12
	regAWRR = 0x20
	regDWWR = 0x21
	regAWBR = 0x30
	regDWHR = 0x31
	regAWLR = 0x40
	regAWTR = 0x50
	regCURX = 0x60
	regBGSG = 0x61
	regCURY = 0x70
	regBGCM = 0x71
	regEDCM = 0x72
	regBTMR = 0x80
	regPNTR = 0xe0
	regFNCR = 0xf0
	regFVHT = 0xf1

	regNone = 0xff // no index since reset, or an unknown one
)

// Bits that mean the same on both (§5-2 of both).
const (
	wlcrSRST   = 1 << 5
	wlcrTextMD = 1 << 3
	wlcrZDOFF  = 1 << 2 // display on
	wlcrGBLK   = 1 << 1

	miscIntLev = 1 << 4 // INT is active high

	adsrBitInv = 1 << 3

	wccrFullOfs = 1 << 6
	wccrBold    = 1 << 4
	wccrCurEn   = 1 << 2
	wccrCurBlk  = 1 << 1

	mamrAccess = 3 // a bit for each DDRAM; neither means CGRAM

	fncrMCLR  = 1 << 3
	fncrASC   = 1 << 2
	fncrBlock = 3
)

// A twoPageRegister describes a register.
type twoPageRegister struct {
	name     string
	reset    byte
	reserved byte // bits that must be written as 0
	ones     byte // bits that must be written as 1
	volatile byte // bits that hold no setting
	limit    limit
	readOnly bool
	touch    bool // only on a chip with a touch panel
}

// A limit confines a register's value to the columns or the rows of a page.
type limit byte

const (
	anyValue limit = iota
	aColumn
	aRow
	aFirstColumn // any but the last
	aFirstRow
)

// twoPage is what the RA8806 and the RA8803 have in common: two pages of display
// memory behind a cursor and a window, a character generator, a scan that mixes
// the pages, a key matrix and a pen. Its files cite the RA8806A's specification.
type twoPage struct {
	*core.Board
	registers     *[256]twoPageRegister
	columns, rows int // of a page, in bytes and dots
	driverBits    int
	gb            bool
	minCycle      time.Duration

	ddram [2]core.RAM
	cgram core.RAM
	reg   [256]byte
	index byte

	checked   bool          // the window and the cursor have been checked for this burst
	busyUntil time.Duration // the end of a clear, or of a character
	wakeAt    time.Duration

	text   typist
	scroll scroller
	keys   keyMatrix
	pen    pen

	addrs [widestGlass / 16]int // room for lineAddresses
}

func newTwoPage(b *core.Board, c core.Options, v core.Variant, registers *[256]twoPageRegister) (twoPage, error) {
	driverBits := cmp.Or(c.DriverBits, 4)
	if driverBits != 4 && driverBits != 8 { // §4-3, DW
		return twoPage{}, fmt.Errorf("cannot feed %d-bit LCD drivers; they must take 4 or 8 bits", driverBits)
	}
	columns, rows := pageSize(v).X/8, pageSize(v).Y
	return twoPage{
		Board: b, registers: registers, columns: columns, rows: rows, driverBits: driverBits, gb: c.GB,
		minCycle: b.Clocks(twoPageCycleClocks),
		ddram:    [2]core.RAM{core.NewRAM(b, columns*rows), core.NewRAM(b, columns*rows)},
		cgram:    core.NewRAM(b, cgramSize),
	}, nil
}

func (c *twoPage) resetRegisters() {
	for i := range c.reg {
		c.reg[i] = c.registers[i].reset
	}
	c.index = regNone
	c.checked = false
	c.busyUntil = 0
	c.wakeAt = core.Never
	c.text, c.scroll = typist{}, scroller{}
	c.keys.forget()
	c.pen.announced, c.pen.convertAt = false, core.Never
}

func (c *twoPage) CycleTime() time.Duration { return c.minCycle }
func (c *twoPage) is(reg, bits byte) bool   { return c.reg[reg]&bits != 0 }
func (c *twoPage) busy() bool               { return c.Now < c.busyUntil }
func (c *twoPage) page() image.Rectangle    { return image.Rect(0, 0, c.columns, c.rows) }

// setAlarm asks for a ring when the next thing is due.
func (c *twoPage) setAlarm() {
	c.Alarm = min(c.wakeAt, c.keys.settleAt, c.keys.longAt, c.pen.convertAt)
	if c.busy() {
		c.Alarm = min(c.Alarm, c.busyUntil)
	} else {
		c.reg[regFNCR] &^= fncrMCLR
	}
}

// checkValue reports what is wrong with writing b to the selected register. It
// returns the value that the register takes, or false if it takes none.
func (c *twoPage) checkValue(b byte) (byte, bool) {
	r := &c.registers[c.index]
	switch most := [...]int{anyValue: 0xff, aColumn: c.columns - 1, aRow: c.rows - 1, aFirstColumn: c.columns - 2, aFirstRow: c.rows - 2}[r.limit]; {
	case r.readOnly:
		c.Reportf(core.Sequence, "a write to %s, which can only be read", r.name)
		return 0, false
	case int(b) > most:
		c.Reportf(core.Parameter, "%s is %02Xh, and may be at most %02Xh", r.name, b, most)
	case b&r.reserved != 0:
		c.Reportf(core.Parameter, "%s has the reserved bits %02Xh set", r.name, b&r.reserved)
	case b&r.ones != r.ones:
		c.Reportf(core.Parameter, "%s has the bits %02Xh clear, which must be set", r.name, r.ones&^b)
	}
	return b &^ r.reserved, true
}

// listRegisters makes the model's LiveRegisters from its way of setting one.
func (c *twoPage) listRegisters(hasTouch bool, set func(index, b byte)) []core.LiveRegister {
	var list []core.LiveRegister
	for i := range c.registers {
		if r := &c.registers[i]; r.name != "" && !r.readOnly && (hasTouch || !r.touch) {
			flip := func(bit byte) { set(byte(i), c.reg[i]^bit) }
			list = append(list, core.LiveRegister{Name: r.name, Bits: ^(r.reserved | r.volatile), Flip: flip})
		}
	}
	return list
}
