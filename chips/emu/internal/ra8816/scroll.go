package ra8816

import (
	"image"
	"time"

	"raiofb/chips/emu/internal/core"
)

// scrollState is the state of auto scroll (§7-5, §7-6). The position is worked
// out from the time, so that a long wait costs nothing.
type scrollState struct {
	step, period int64 // dots a step and clocks a step; 0 while it stands still
	since        time.Duration
	before       int64 // dots scrolled until then

	interruptAt time.Duration
	checkAt     time.Duration // when the registers have been left alone for a frame
}

// scrollWindow returns the area for scrolling, partial inverse and partial
// blinking. The range registers hold one less than the size (FAQ, question 4).
func (c *model) scrollWindow() image.Rectangle {
	corner := image.Pt(int(c.reg[regSWSXR])*8, int(c.reg[regSWSYR]))
	size := image.Pt((int(c.reg[regSWRXR])+1)*8, int(c.reg[regSWRYR]&^bitPINV)+1)
	return image.Rectangle{Min: corner, Max: corner.Add(size)}
}

// offsetsRows reports whether SCOR is a vertical offset with no auto scroll (FAQ, question 4).
func (c *model) offsetsRows() bool {
	return c.is(regSCCR, bitVertical) && !c.is(regSCCR, bitSCRMD)
}

// hostAddress returns the byte of memory that the host reaches at a position of the cursor.
// If writes move with the offset, the buffer's rows are those that follow the window's.
func (c *model) hostAddress(x, y int) int {
	if !c.offsetMovesWrites || !c.offsetsRows() {
		return y*pitch + x
	}
	v := c.view()
	inColumns := image.Pt(x*8, v.window.Min.Y).In(v.window)
	if n := v.length + y - displayRows; inColumns && n >= v.length && n < v.span {
		y = v.along(n)
	} else {
		_, y = v.source(x*8, y)
	}
	return y*pitch + x
}

// scrolled returns the dots that auto scroll has added to SCOR.
func (c *model) scrolled() int64 {
	s := &c.scroll
	if s.step == 0 {
		return s.before
	}
	return s.before + c.ClocksSince(s.since)/s.period*s.step
}

func (c *model) updateScroll() {
	s := &c.scroll
	var step, period int64
	if c.is(regSCCR, bitSCRMD) && c.is(regSCCR, bitAUTOSCR) && !c.asleep() {
		ascr := c.reg[regASCR]
		frames := [...]int64{1, 17, 129, 145}[ascr>>6] + 2*int64(ascr>>4&3) // table 5-10
		step, period = int64(ascr&0x0f)+1, frames*frameClocks
	}
	if step != s.step || period != s.period {
		s.before = c.scrolled()
		s.step = step
		s.period = period
		s.since = c.Now
	}
	if !c.is(regSCCR, bitSCRMD) {
		s.before = 0
	}

	s.interruptAt = core.Never
	if step != 0 && c.is(regSCCR, bitSCRINTEN) && !c.is(regISR, bitSCRI) {
		unit := [...]int64{1, 1, 8, 16}[c.reg[regSCCR]>>6] // SCR_IMD
		goal := (c.scrolled()/unit + 1) * unit
		s.interruptAt = s.since + c.Clocks((goal-s.before+step-1)/step*period)
	}
}

func (c *model) scrollAlarms() {
	if c.Now >= c.scroll.interruptAt {
		c.reg[regISR] |= bitSCRI
	}
	if c.Now < c.scroll.checkAt {
		return
	}
	c.scroll.checkAt = core.Never
	offset := int(c.reg[regSCOR])
	auto := c.is(regSCCR, bitSCRMD)
	switch v := c.view(); {
	case offset == 0 && !auto:
	case v.window != c.scrollWindow():
		c.Report(core.Parameter, "the scroll window reaches past the display")
	case v.vertical && offset > bitSR: // §5-2, SCOR
		c.Reportf(core.Parameter, "SCOR is %d, and a vertical offset has only six bits", offset)
	case !auto && offset > v.length: // §5-2, SCOR; question 4 reverses the direction to reach the buffer's end
		c.Reportf(core.Parameter, "SCOR is %d, and the scroll window has only %d dots", offset, v.length)
	}
}
