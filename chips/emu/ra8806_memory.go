package emu

import (
	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/font"
)

const ra8806FirstLead = 0x80 // §5-2, FNCR

// pages returns the pages that the next access reaches, or 0 for CGRAM.
func (c *ra8806) pages() byte {
	switch {
	case !c.inGray():
		return c.reg[regMAMR] & mamrAccess
	case c.rightHalf:
		return 2
	}
	return 1
}

// inGray reports whether each place of the cursor takes two bytes (§6-9-2).
func (c *ra8806) inGray() bool { return c.displayMode() == dispGray && c.is(regMAMR, mamrAccess) }

// moveOn moves the cursor past a byte of graphics.
func (c *ra8806) moveOn() {
	switch down := c.is(regMAMR, mamrCurHV); {
	case c.is(regWCCR, wccrCurInc):
	case !c.inGray():
		c.advance(down)
	case down: // figure 6-41
		if c.step(downwards) {
			c.rightHalf = !c.rightHalf
			if !c.rightHalf {
				c.step(rightwards)
			}
		}
	default: // figure 6-40
		c.rightHalf = !c.rightHalf
		if !c.rightHalf {
			c.advance(false)
		}
	}
}

// countCollision counts an access that takes DDRAM from the scan (§6-14).
func (c *ra8806) countCollision() {
	if c.Lit && !c.is(regMISC, miscNoFlicker) && c.is(regMAMR, mamrAccess) && c.scanning() {
		c.Collisions++
	}
}

func (c *ra8806) writeMemory(b byte) {
	c.countCollision()
	if c.is(regWLCR, wlcrTextMD) && c.is(regMAMR, mamrAccess) {
		c.writeText(b)
		return
	}
	c.poke(c.pages(), b, c.is(regWCCR, wccrBitRev))
	c.moveOn()
}

// fetch reads ahead, which leaves the cursor past the next byte that the host
// gets (§5-2, MRCR).
func (c *ra8806) fetch() {
	c.countCollision()
	c.prefetch = c.peek(c.pages())
	c.moveOn()
}

func (c *ra8806) writeText(b byte) {
	if c.inGray() { // §5-2, MAMR
		c.Report(core.Parameter, "text is written in gray mode")
	}
	if c.is(regMISC, miscNoFlicker) { // §6-14
		c.Report(core.Parameter, "text is written while NO_FLICKER is set in MISC")
	}
	if code, whole := c.collect(b, ra8806FirstLead); whole {
		c.typeGlyph(c.glyph(code), textStyle{
			inverse: c.is(regWCCR, wccrBitRev), rotated: c.is(regWCCR, wccrT90Deg), stay: c.is(regWCCR, wccrCurInc),
		})
		c.update()
	}
}

// glyph finds a character in the ROM, or in memory by table 6-28.
func (c *ra8806) glyph(code uint16) font.Glyph {
	high, n := int(code>>8), int(code&0xff)
	row, halves := high&15, 1+high>>4&1
	switch user := high>>5 == ra8806FirstLead>>5; {
	case high == 0 && c.is(regFNCR, fncrISO8859):
		return font.Half(font.Latin1+font.Block(c.reg[regFNCR]&fncrBlock), byte(n))
	case high == 0:
		return font.Half(font.OwnBlock+font.Block(c.reg[regFNCR]&fncrBlock), byte(n))
	case user && row == 15 && n*halves < cgramSize/glyphRows:
		return c.cgramGlyph(n, halves)
	case user && row < 15 && n*halves < c.columns:
		return c.userGlyph(c.hiddenPage(), row*glyphRows*c.columns+n*halves, halves, 1, c.columns)
	case c.is(regWLCR, wlcrLinear): // §5-2, WLCR
		c.Report(core.Parameter, "a full-width character is written while LINEAR is set in WLCR, which needs a custom ROM")
		return font.CodeBox(code)
	}
	return c.romGlyph(c.gb, code)
}

// hiddenPage returns the page that holds user-defined characters (§6-10).
func (c *ra8806) hiddenPage() *core.RAM {
	switch c.displayMode() {
	case dispDDRAM1:
		return &c.ddram[1]
	case dispDDRAM2:
	default:
		c.Report(core.Parameter, "a character is taken from DDRAM while both pages are shown")
	}
	return &c.ddram[0]
}
