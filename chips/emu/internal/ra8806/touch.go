package ra8806

import (
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/twopage"
)

// autoConversionTime is the time for both axes in auto mode, assumed from the waits
// in public drivers.
const autoConversionTime = time.Millisecond

func (c *model) touchMode() twopage.TouchMode {
	switch {
	case !c.Is(regTPCR1, tpcr1Enable) || c.asleep():
		return twopage.TouchOff
	case !c.Is(regTPCR2, tpcr2Manual):
		return twopage.TouchAuto
	}
	return twopage.TouchMode(c.Reg[regTPCR2] & 3)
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
	if axis, ok := c.touchMode().Axis(); ok {
		c.latch(axis, false)
		c.Pen.ConvertAt = c.Now + twopage.TouchSettle
		c.Pen.Interrupted = !c.Pen.Down
	}
	c.checkPen()
}

// checkPen handles a pen that is down: wait mode raises the touch event, and auto mode
// starts a conversion.
func (c *model) checkPen() {
	mode := c.touchMode()
	newTouch := c.Pen.DetectTouch(mode)
	switch {
	case newTouch:
		c.Reg[regINTR] |= intrTouch
	case mode == twopage.TouchAuto && c.Pen.Down && c.Pen.ConvertAt == core.Never && !c.Is(regINTR, intrTouch):
		c.Pen.ConvertAt = c.Now + autoConversionTime
		c.Pen.Interrupted = false
	}
}

func (c *model) convert() {
	c.Pen.ConvertAt = core.Never
	if axis, ok := c.touchMode().Axis(); ok {
		c.latch(axis, !c.Pen.Interrupted)
		return
	}
	c.latch(0, !c.Pen.Interrupted)
	c.latch(1, !c.Pen.Interrupted)
	c.Reg[regINTR] |= intrTouch
}

// latch stores a reading of one axis.
func (c *model) latch(axis int, good bool) {
	v := c.Reading(axis, good)
	c.Reg[regTPXR+axis] = byte(v >> 2)
	c.Reg[regTPZR] = c.Reg[regTPZR]&^(3<<(2*axis)) | byte(v&3)<<(2*axis)
}
