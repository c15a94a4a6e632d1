package ra8803

import (
	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/twopage"
)

// The key coding and the touch procedure are in an application note that is not available,
// so everything in this file is assumed except the names of the bits.
const (
	keys4x4 = 0x0f0f0f0f

	// Values of the switches in TPCR.
	waitSwitches = 0x8
	xSwitches    = 0x3
	ySwitches    = 0xc

	conversionTicks = 12 // of the converter's clock: ten bits, and two to sample
)

func (c *model) scanned() uint64 {
	switch {
	case !c.Is(regKSCR, bitKEN):
		return 0
	case c.Is(regKSCR, bitKSZ):
		return keys4x4
	}
	return ^uint64(0)
}

func (c *model) SetKey(out, in int, down bool) error {
	changed, err := c.Keys.Set(out, in, down, c.scanned())
	if changed {
		c.debounceKeys()
		c.update()
	}
	return err
}

// debounceKeys starts the wait for the matrix to be steady for the programmed
// number of scans, which come at a multiple of the frame rate (§5-2, KSCR).
func (c *model) debounceKeys() {
	if !c.Is(regKSCR, bitKEN) {
		c.Keys.ResetScan()
		c.setKeyRegisters()
		return
	}
	kscr := c.Reg[regKSCR]
	scans, perFrame := int64(2)<<(kscr>>4&3), int64(2)<<(kscr&7)
	c.Keys.SettleAt = c.Now + c.Clocks(scans*c.frameClocks()/perFrame)
	if c.asleep() {
		c.Keys.SettleAt += clockStartTime
	}
}

func (c *model) keysSettled() {
	keys := c.Keys.Closed & c.scanned()
	pressed := keys&^c.Keys.Reported != 0
	if pressed && c.asleep() {
		c.wake()
	}
	c.Keys.SettleAt = core.Never
	c.Keys.Reported = keys
	c.setKeyRegisters()
	c.Reg[regINTR] |= bitINK & twopage.AllIf(pressed)
}

// setKeyRegisters marks each line that has a closed switch on it.
func (c *model) setKeyRegisters() {
	c.Reg[regKSDR], c.Reg[regKSER] = 0, 0
	for out := range twopage.MatrixLines {
		ins := byte(c.Keys.Reported >> (out * twopage.MatrixLines))
		c.Reg[regKSDR] |= 1 << out & twopage.AllIf(ins != 0)
		c.Reg[regKSER] |= ins
	}
}

func (c *model) touchMode() twopage.TouchMode {
	switch switches := c.Reg[regTPCR] & bitAS; {
	case !c.Is(regTPCR, bitAZEN):
		return twopage.TouchOff
	case switches == waitSwitches && c.Is(regTPCR, bitSCAN):
		return twopage.TouchOff
	case switches == waitSwitches:
		return twopage.TouchWait
	case c.asleep():
		return twopage.TouchOff
	case switches == xSwitches:
		return twopage.TouchLatchX
	case switches == ySwitches:
		return twopage.TouchLatchY
	}
	return twopage.TouchIdle
}

func (c *model) Touch(x, y int) error {
	err := c.Pen.Put(x, y)
	c.checkPen()
	c.update()
	return err
}

func (c *model) Lift() {
	c.Pen.Lift()
	if axis, ok := c.touchMode().Axis(); ok {
		c.latch(axis, false)
	}
}

// restartTouch handles a change of mode, which abandons any conversion.
func (c *model) restartTouch() {
	c.Pen.ConvertAt = core.Never
	c.Reg[regTPSR] &^= bitARDY
	if axis, ok := c.touchMode().Axis(); ok {
		if c.Reg[regTPSR]&tpsrOnes != tpsrOnes { // §5-2
			c.Report(core.Parameter, "a touch is measured while bits 5 and 4 of TPSR are not both set")
		}
		c.latch(axis, false)
		tick := int64(32) << (c.Reg[regTPSR] >> 2 & 3)
		c.Pen.ConvertAt = c.Now + twopage.TouchSettle + c.Clocks(conversionTicks*tick)
		c.Pen.Interrupted = !c.Pen.Down
	}
	c.checkPen()
}

func (c *model) checkPen() {
	if newTouch := c.Pen.DetectTouch(c.touchMode()); !newTouch {
		return
	}
	if c.asleep() {
		c.penWoke = true
		c.startWaking()
	} else {
		c.Reg[regINTR] |= bitINT
	}
}

func (c *model) convert() {
	c.Pen.ConvertAt = core.Never
	if axis, ok := c.touchMode().Axis(); ok {
		c.latch(axis, !c.Pen.Interrupted && c.Reg[regTPSR]&tpsrOnes == tpsrOnes)
		c.Reg[regTPSR] |= bitARDY
	}
}

// latch stores a reading of one axis, if the converter's output is enabled.
func (c *model) latch(axis int, good bool) {
	if c.Is(regTPCR, bitAZOE) {
		v := c.Reading(axis, good)
		shift := 6 - 4*axis
		c.Reg[regTPXR+axis] = byte(v >> 2)
		c.Reg[regTPZR] = c.Reg[regTPZR]&^(3<<shift) | byte(v&3)<<shift
	}
}
