package emu

import (
	"image"
	"time"

	"raiofb/chips/emu/internal/core"
)

// ra8816Scroll is the state of auto scroll (§7-5, §7-6). The position is worked
// out from the time, so that a long wait costs nothing.
type ra8816Scroll struct {
	step, period int64 // dots a step and clocks a step; 0 while it stands still
	since        time.Duration
	before       int64 // dots scrolled until then

	interruptAt time.Duration
	checkAt     time.Duration // when the registers have been left alone for a frame
}

// scrollWindow returns the area for scrolling, partial inverse and partial
// blinking. The range registers hold one less than the size (FAQ, question 4).
func (c *ra8816) scrollWindow() image.Rectangle {
	corner := image.Pt(int(c.reg[r16SWSXR])*8, int(c.reg[r16SWSYR]))
	size := image.Pt((int(c.reg[r16SWRXR])+1)*8, int(c.reg[r16SWRYR]&^k16PINV)+1)
	return image.Rectangle{Min: corner, Max: corner.Add(size)}
}

// offsetsRows reports whether SCOR is a vertical offset with no auto scroll (FAQ, question 4).
func (c *ra8816) offsetsRows() bool {
	return c.is(r16SCCR, k16Vertical) && !c.is(r16SCCR, k16SCRMD)
}

// addressed returns the byte of memory that the host reaches at a place of the cursor.
// If writes move with the offset, the buffer's rows are those that follow the window's.
func (c *ra8816) addressed(x, y int) int {
	if !c.offsetMovesWrites || !c.offsetsRows() {
		return y*ra8816Pitch + x
	}
	v := c.view()
	inColumns := image.Pt(x*8, v.window.Min.Y).In(v.window)
	if n := v.length + y - ra8816Rows; inColumns && n >= v.length && n < v.span {
		y = v.along(n)
	} else {
		_, y = v.source(x*8, y)
	}
	return y*ra8816Pitch + x
}

// scrolled returns the dots that auto scroll has added to SCOR.
func (c *ra8816) scrolled() int64 {
	s := &c.scroll
	if s.step == 0 {
		return s.before
	}
	return s.before + c.ClocksSince(s.since)/s.period*s.step
}

func (c *ra8816) updateScroll() {
	s := &c.scroll
	var step, period int64
	if c.is(r16SCCR, k16SCRMD) && c.is(r16SCCR, k16AUTOSCR) && !c.asleep() {
		ascr := c.reg[r16ASCR]
		frames := [...]int64{1, 17, 129, 145}[ascr>>6] + 2*int64(ascr>>4&3) // table 5-10
		step, period = int64(ascr&0x0f)+1, frames*ra8816FrameClocks
	}
	if step != s.step || period != s.period {
		s.before = c.scrolled()
		s.step, s.period, s.since = step, period, c.Now
	}
	if !c.is(r16SCCR, k16SCRMD) {
		s.before = 0
	}

	s.interruptAt = core.Never
	if step != 0 && c.is(r16SCCR, k16SCRINTEN) && !c.is(r16ISR, k16SCRI) {
		unit := [...]int64{1, 1, 8, 16}[c.reg[r16SCCR]>>6] // SCR_IMD
		goal := (c.scrolled()/unit + 1) * unit
		s.interruptAt = s.since + c.Clocks((goal-s.before+step-1)/step*period)
	}
}

func (c *ra8816) ringScroll() {
	if c.Now >= c.scroll.interruptAt {
		c.reg[r16ISR] |= k16SCRI
	}
	if c.Now < c.scroll.checkAt {
		return
	}
	c.scroll.checkAt = core.Never
	offset, auto := int(c.reg[r16SCOR]), c.is(r16SCCR, k16SCRMD)
	switch v := c.view(); {
	case offset == 0 && !auto:
	case v.window != c.scrollWindow():
		c.Report(core.Parameter, "the scroll window reaches past the display")
	case v.vertical && offset > k16SR: // §5-2, SCOR
		c.Reportf(core.Parameter, "SCOR is %d, and a vertical offset has only six bits", offset)
	case !auto && offset > v.length: // §5-2, SCOR; question 4 turns round to reach the buffer's end
		c.Reportf(core.Parameter, "SCOR is %d, and the scroll window has only %d dots", offset, v.length)
	}
}
