package emu

import (
	"time"

	"raiofb/chips/emu/internal/core"
)

// ra8806Conversion is the time for both axes in auto mode, assumed from the waits
// in public drivers.
const ra8806Conversion = time.Millisecond

func (c *ra8806) touchMode() touchMode {
	switch {
	case !c.is(regTPCR1, tpcr1Enable) || c.asleep():
		return touchOff
	case !c.is(regTPCR2, tpcr2Manual):
		return touchAuto
	}
	return touchMode(c.reg[regTPCR2] & 3)
}

func (c *ra8806) Touch(x, y int) error {
	err := c.pen.put(x, y)
	c.noticePen()
	c.update()
	return err
}

func (c *ra8806) Lift() {
	c.pen.raise()
	if axis, ok := c.touchMode().axis(); ok {
		c.latch(axis, false)
	}
}

// restartTouch follows a change of mode, which abandons any conversion.
func (c *ra8806) restartTouch() {
	c.pen.convertAt = core.Never
	if axis, ok := c.touchMode().axis(); ok {
		c.latch(axis, false)
		c.pen.convertAt, c.pen.spoiled = c.Now+touchSettle, !c.pen.down
	}
	c.noticePen()
}

// noticePen does what wait mode and auto mode do about a pen that is down.
func (c *ra8806) noticePen() {
	switch mode := c.touchMode(); {
	case c.pen.announce(mode):
		c.reg[regINTR] |= intrTouch
	case mode == touchAuto && c.pen.down && c.pen.convertAt == core.Never && !c.is(regINTR, intrTouch):
		c.pen.convertAt, c.pen.spoiled = c.Now+ra8806Conversion, false
	}
}

func (c *ra8806) convert() {
	c.pen.convertAt = core.Never
	if axis, ok := c.touchMode().axis(); ok {
		c.latch(axis, !c.pen.spoiled)
		return
	}
	c.latch(0, !c.pen.spoiled)
	c.latch(1, !c.pen.spoiled)
	c.reg[regINTR] |= intrTouch
}

// latch stores a reading of one axis.
func (c *ra8806) latch(axis int, good bool) {
	v := c.reading(axis, good)
	c.reg[regTPXR+axis] = byte(v >> 2)
	c.reg[regTPZR] = c.reg[regTPZR]&^(3<<(2*axis)) | byte(v&3)<<(2*axis)
}
