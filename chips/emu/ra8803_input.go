package emu

import "raiofb/chips/emu/internal/core"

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
	case !c.is(ra8803KSCR, ra8803KEN):
		return 0
	case c.is(ra8803KSCR, ra8803KSZ):
		return ra8803Keys4x4
	}
	return ^uint64(0)
}

func (c *ra8803) SetKey(out, in int, down bool) error {
	changed, err := c.keys.set(out, in, down, c.scanned())
	if changed {
		c.debounceKeys()
		c.update()
	}
	return err
}

// debounceKeys starts the wait for the matrix to be steady for the programmed
// number of scans, which come at a multiple of the frame rate (§5-2, KSCR).
func (c *ra8803) debounceKeys() {
	if !c.is(ra8803KSCR, ra8803KEN) {
		c.keys.forget()
		c.listKeys()
		return
	}
	kscr := c.reg[ra8803KSCR]
	scans, perFrame := int64(2)<<(kscr>>4&3), int64(2)<<(kscr&7)
	c.keys.settleAt = c.Now + c.Clocks(scans*c.frameClocks()/perFrame)
	if c.asleep() {
		c.keys.settleAt += ra8803ClockStart
	}
}

func (c *ra8803) keysSettled() {
	keys := c.keys.closed & c.scanned()
	pressed := keys&^c.keys.reported != 0
	if pressed && c.asleep() {
		c.wake()
	}
	c.keys.settleAt, c.keys.reported = core.Never, keys
	c.listKeys()
	c.reg[ra8803INTR] |= ra8803INK & allIf(pressed)
}

// listKeys marks each line that has a closed switch on it.
func (c *ra8803) listKeys() {
	c.reg[ra8803KSDR], c.reg[ra8803KSER] = 0, 0
	for out := range matrixLines {
		ins := byte(c.keys.reported >> (out * matrixLines))
		c.reg[ra8803KSDR] |= 1 << out & allIf(ins != 0)
		c.reg[ra8803KSER] |= ins
	}
}

func (c *ra8803) touchMode() touchMode {
	switch switches := c.reg[ra8803TPCR] & ra8803AS; {
	case !c.is(ra8803TPCR, ra8803AZEN):
		return touchOff
	case switches == ra8803WaitSwitches && c.is(ra8803TPCR, ra8803SCAN):
		return touchOff
	case switches == ra8803WaitSwitches:
		return touchWait
	case c.asleep():
		return touchOff
	case switches == ra8803XSwitches:
		return touchLatchX
	case switches == ra8803YSwitches:
		return touchLatchY
	}
	return touchIdle
}

func (c *ra8803) Touch(x, y int) error {
	err := c.pen.put(x, y)
	c.noticePen()
	c.update()
	return err
}

func (c *ra8803) Lift() {
	c.pen.raise()
	if axis, ok := c.touchMode().axis(); ok {
		c.latch(axis, false)
	}
}

// restartTouch follows a change of mode, which abandons any conversion.
func (c *ra8803) restartTouch() {
	c.pen.convertAt = core.Never
	c.reg[ra8803TPSR] &^= ra8803ARDY
	if axis, ok := c.touchMode().axis(); ok {
		if c.reg[ra8803TPSR]&ra8803TPSRSet != ra8803TPSRSet { // §5-2
			c.Report(core.Parameter, "a touch is measured while bits 5 and 4 of TPSR are not both set")
		}
		c.latch(axis, false)
		tick := int64(32) << (c.reg[ra8803TPSR] >> 2 & 3)
		c.pen.convertAt, c.pen.spoiled = c.Now+touchSettle+c.Clocks(ra8803ConversionTicks*tick), !c.pen.down
	}
	c.noticePen()
}

func (c *ra8803) noticePen() {
	switch {
	case !c.pen.announce(c.touchMode()):
	case c.asleep():
		c.penWoke = true
		c.startWaking()
	default:
		c.reg[ra8803INTR] |= ra8803INT
	}
}

func (c *ra8803) convert() {
	c.pen.convertAt = core.Never
	if axis, ok := c.touchMode().axis(); ok {
		c.latch(axis, !c.pen.spoiled && c.reg[ra8803TPSR]&ra8803TPSRSet == ra8803TPSRSet)
		c.reg[ra8803TPSR] |= ra8803ARDY
	}
}

// latch stores a reading of one axis, if the converter's output is enabled.
func (c *ra8803) latch(axis int, good bool) {
	if c.is(ra8803TPCR, ra8803AZOE) {
		v, shift := c.reading(axis, good), 6-4*axis
		c.reg[ra8803TPXR+axis] = byte(v >> 2)
		c.reg[ra8803TPZR] = c.reg[ra8803TPZR]&^(3<<shift) | byte(v&3)<<shift
	}
}
