package emu

import (
	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/twopage"
)

// The key coding and the touch procedure are in an application note that could
// not be had, so all here but the names of the bits is assumed.
const (
	ra8803Keys4x4 = 0x0f0f0f0f

	// Values of the switches in TPCR.
	ra8803WaitSwitches = 0x8
	ra8803XSwitches    = 0x3
	ra8803YSwitches    = 0xc

	ra8803ConversionTicks = 12 // of the converter's clock: ten bits, and two to sample
)

func (c *ra8803) scanned() uint64 {
	switch {
	case !c.Is(ra8803KSCR, ra8803KEN):
		return 0
	case c.Is(ra8803KSCR, ra8803KSZ):
		return ra8803Keys4x4
	}
	return ^uint64(0)
}

func (c *ra8803) SetKey(out, in int, down bool) error {
	changed, err := c.Keys.Set(out, in, down, c.scanned())
	if changed {
		c.debounceKeys()
		c.update()
	}
	return err
}

// debounceKeys starts the wait for the matrix to be steady for the programmed
// number of scans, which come at a multiple of the frame rate (§5-2, KSCR).
func (c *ra8803) debounceKeys() {
	if !c.Is(ra8803KSCR, ra8803KEN) {
		c.Keys.Forget()
		c.listKeys()
		return
	}
	kscr := c.Reg[ra8803KSCR]
	scans, perFrame := int64(2)<<(kscr>>4&3), int64(2)<<(kscr&7)
	c.Keys.SettleAt = c.Now + c.Clocks(scans*c.frameClocks()/perFrame)
	if c.asleep() {
		c.Keys.SettleAt += ra8803ClockStart
	}
}

func (c *ra8803) keysSettled() {
	keys := c.Keys.Closed & c.scanned()
	pressed := keys&^c.Keys.Reported != 0
	if pressed && c.asleep() {
		c.wake()
	}
	c.Keys.SettleAt, c.Keys.Reported = core.Never, keys
	c.listKeys()
	c.Reg[ra8803INTR] |= ra8803INK & twopage.AllIf(pressed)
}

// listKeys marks each line that has a closed switch on it.
func (c *ra8803) listKeys() {
	c.Reg[ra8803KSDR], c.Reg[ra8803KSER] = 0, 0
	for out := range twopage.MatrixLines {
		ins := byte(c.Keys.Reported >> (out * twopage.MatrixLines))
		c.Reg[ra8803KSDR] |= 1 << out & twopage.AllIf(ins != 0)
		c.Reg[ra8803KSER] |= ins
	}
}

func (c *ra8803) touchMode() twopage.TouchMode {
	switch switches := c.Reg[ra8803TPCR] & ra8803AS; {
	case !c.Is(ra8803TPCR, ra8803AZEN):
		return twopage.TouchOff
	case switches == ra8803WaitSwitches && c.Is(ra8803TPCR, ra8803SCAN):
		return twopage.TouchOff
	case switches == ra8803WaitSwitches:
		return twopage.TouchWait
	case c.asleep():
		return twopage.TouchOff
	case switches == ra8803XSwitches:
		return twopage.TouchLatchX
	case switches == ra8803YSwitches:
		return twopage.TouchLatchY
	}
	return twopage.TouchIdle
}

func (c *ra8803) Touch(x, y int) error {
	err := c.Pen.Put(x, y)
	c.noticePen()
	c.update()
	return err
}

func (c *ra8803) Lift() {
	c.Pen.Lift()
	if axis, ok := c.touchMode().Axis(); ok {
		c.latch(axis, false)
	}
}

// restartTouch follows a change of mode, which abandons any conversion.
func (c *ra8803) restartTouch() {
	c.Pen.ConvertAt = core.Never
	c.Reg[ra8803TPSR] &^= ra8803ARDY
	if axis, ok := c.touchMode().Axis(); ok {
		if c.Reg[ra8803TPSR]&ra8803TPSRSet != ra8803TPSRSet { // §5-2
			c.Report(core.Parameter, "a touch is measured while bits 5 and 4 of TPSR are not both set")
		}
		c.latch(axis, false)
		tick := int64(32) << (c.Reg[ra8803TPSR] >> 2 & 3)
		c.Pen.ConvertAt, c.Pen.Interrupted = c.Now+twopage.TouchSettle+c.Clocks(ra8803ConversionTicks*tick), !c.Pen.Down
	}
	c.noticePen()
}

func (c *ra8803) noticePen() {
	switch {
	case !c.Pen.Announce(c.touchMode()):
	case c.asleep():
		c.penWoke = true
		c.startWaking()
	default:
		c.Reg[ra8803INTR] |= ra8803INT
	}
}

func (c *ra8803) convert() {
	c.Pen.ConvertAt = core.Never
	if axis, ok := c.touchMode().Axis(); ok {
		c.latch(axis, !c.Pen.Interrupted && c.Reg[ra8803TPSR]&ra8803TPSRSet == ra8803TPSRSet)
		c.Reg[ra8803TPSR] |= ra8803ARDY
	}
}

// latch stores a reading of one axis, if the converter's output is enabled.
func (c *ra8803) latch(axis int, good bool) {
	if c.Is(ra8803TPCR, ra8803AZOE) {
		v, shift := c.Reading(axis, good), 6-4*axis
		c.Reg[ra8803TPXR+axis] = byte(v >> 2)
		c.Reg[ra8803TPZR] = c.Reg[ra8803TPZR]&^(3<<shift) | byte(v&3)<<shift
	}
}
