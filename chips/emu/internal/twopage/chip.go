// Package twopage is what the models of the RA8806 and the RA8803 have in common.
//
// Section numbers refer to the RA8806A specification 1.0.
package twopage

import (
	"cmp"
	"fmt"
	"image"
	"time"

	"raiofb/chips/emu/internal/core"
)

// Chip is two pages of display memory behind a cursor and a window, a character
// generator, a scan that mixes the pages, a key matrix and a pen.
type Chip struct {
	*core.Board
	Registers     *[256]Register
	Columns, rows int // of a page, in bytes and dots
	DriverBits    int
	GB            bool
	MinCycle      time.Duration

	DDRAM [2]core.RAM
	CGRAM core.RAM
	Reg   [256]byte
	Index byte

	Checked   bool          // the window and the cursor have been checked for this burst
	BusyUntil time.Duration // the end of a clear, or of a character
	WakeAt    time.Duration

	Text   textState
	Scroll Scroller
	Keys   keyMatrix
	Pen    pen

	addrs [widestGlass / 16]int // the buffer that lineAddresses returns
}

// New returns a chip with noise in its memory. Its registers are yet to be reset.
func New(b *core.Board, c core.Options, v core.Variant, registers *[256]Register) (Chip, error) {
	driverBits := cmp.Or(c.DriverBits, 4)
	if driverBits != 4 && driverBits != 8 { // §4-3, DW
		return Chip{}, fmt.Errorf("cannot feed %d-bit LCD drivers; they must take 4 or 8 bits", driverBits)
	}
	columns, rows := pageSize(v).X/8, pageSize(v).Y
	return Chip{
		Board: b, Registers: registers, Columns: columns, rows: rows, DriverBits: driverBits, GB: c.GB,
		MinCycle: b.Clocks(CycleClocks),
		DDRAM:    [2]core.RAM{core.NewRAM(b, columns*rows), core.NewRAM(b, columns*rows)},
		CGRAM:    core.NewRAM(b, CGRAMSize),
	}, nil
}

// ResetRegisters does what a reset does on both chips.
func (c *Chip) ResetRegisters() {
	for i := range c.Reg {
		c.Reg[i] = c.Registers[i].Reset
	}
	c.Index = RegNone
	c.Checked = false
	c.BusyUntil = 0
	c.WakeAt = core.Never
	c.Text = textState{}
	c.Scroll = Scroller{}
	c.Keys.ResetScan()
	c.Pen.detected = false
	c.Pen.ConvertAt = core.Never
}

// CycleTime implements core.Device.
func (c *Chip) CycleTime() time.Duration { return c.MinCycle }

// Is reports whether any of the bits is set in a register.
func (c *Chip) Is(reg, bits byte) bool { return c.Reg[reg]&bits != 0 }

// Busy reports whether a clear or a character is being written.
func (c *Chip) Busy() bool { return c.Now < c.BusyUntil }

// PageArea returns a whole page, in bytes and rows.
func (c *Chip) PageArea() image.Rectangle { return image.Rect(0, 0, c.Columns, c.rows) }

// SetAlarm sets the board's alarm for the next thing that is due.
func (c *Chip) SetAlarm() {
	c.Alarm = min(c.WakeAt, c.Keys.SettleAt, c.Keys.LongAt, c.Pen.ConvertAt)
	if c.Busy() {
		c.Alarm = min(c.Alarm, c.BusyUntil)
	} else {
		c.Reg[RegFNCR] &^= FncrMCLR
	}
}

// CheckValue reports what is wrong with writing b to the selected register. It
// returns the value that the register takes, or false if it takes none.
func (c *Chip) CheckValue(b byte) (byte, bool) {
	r := &c.Registers[c.Index]
	most := [...]int{
		limitNone:        0xff,
		LimitColumn:      c.Columns - 1,
		LimitRow:         c.rows - 1,
		LimitFirstColumn: c.Columns - 2,
		LimitFirstRow:    c.rows - 2,
	}[r.Limit]
	switch {
	case r.ReadOnly:
		c.Reportf(core.Sequence, "a write to %s, which can only be read", r.Name)
		return 0, false
	case int(b) > most:
		c.Reportf(core.Parameter, "%s is %02Xh, and may be at most %02Xh", r.Name, b, most)
	case b&r.Reserved != 0:
		c.Reportf(core.Parameter, "%s has the reserved bits %02Xh set", r.Name, b&r.Reserved)
	case b&r.Ones != r.Ones:
		c.Reportf(core.Parameter, "%s has the bits %02Xh clear, which must be set", r.Name, r.Ones&^b)
	}
	return b &^ r.Reserved, true
}

// ListRegisters builds a model's LiveRegisters. Flipping a bit calls set, the model's
// register write.
func (c *Chip) ListRegisters(hasTouch bool, set func(index, b byte)) []core.LiveRegister {
	var list []core.LiveRegister
	for i := range c.Registers {
		if r := &c.Registers[i]; r.Name != "" && !r.ReadOnly && (hasTouch || !r.Touch) {
			flip := func(bit byte) { set(byte(i), c.Reg[i]^bit) }
			list = append(list, core.LiveRegister{Name: r.Name, Bits: ^(r.Reserved | r.Volatile), Flip: flip})
		}
	}
	return list
}
