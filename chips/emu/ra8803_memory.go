package emu

import (
	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/font"
)

const (
	ra8803FirstLead = 0xa0   // §5-2, FNCR
	ra8803UserCodes = 0xfff0 // and on; assumed, as §6-14 gives only their number

	// Values of RM (§5-2, FNCR). The others are both for a GB ROM.
	ra8803Big5ROM = 1 << 4
	ra8803NoROM   = 3 << 4
)

// checkWindows makes the checks that the RA8806 has no need of, before memory is used.
func (c *ra8803) checkWindows() {
	c.checkOrder(accessed, ra8803DWLR, regAWLR) // §6-5
	c.checkOrder(accessed, ra8803DWTR, regAWTR)
	if c.Lit {
		c.checkScan()
	}
}

// pages returns the pages that an access reaches, or 0 for page 0.
func (c *ra8803) pages() byte {
	pages := c.reg[regMAMR] & mamrAccess
	if !c.checked && pages != 0 {
		c.checkWindows()
	}
	return pages
}

func (c *ra8803) writeMemory(b byte) {
	pages, inverse := c.pages(), !c.is(regWCCR, ra8803WDI)
	if c.is(regWLCR, wlcrTextMD) && pages != 0 {
		c.writeText(b, textStyle{inverse: inverse, stay: !c.is(regWCCR, ra8803AWI)})
		return
	}
	c.poke(pages, b, inverse)
	c.moveOn(ra8803AWI)
}

func (c *ra8803) readMemory() byte {
	if c.romUnread > 0 && c.is(ra8803APSR, ra8803OAR) {
		n := c.romRead.Width/8*glyphRows - c.romUnread
		c.romUnread--
		return c.romRead.Bits(n/glyphRows, n%glyphRows)
	}
	b := c.peek(c.pages())
	c.moveOn(ra8803ARI)
	return b
}

// moveOn moves the cursor past a byte, if that bit of WCCR is set.
func (c *ra8803) moveOn(enable byte) {
	if c.is(regWCCR, enable) {
		c.advance(!c.is(regMAMR, ra8803GIM))
		c.noticeCursor()
	}
}

// noticeCursor raises the flags for the place that the cursor has come to (§6-11).
func (c *ra8803) noticeCursor() {
	flags := ra8803INX&allIf(c.reg[regCURX] == c.reg[ra8803INTX]) | ra8803INY&allIf(c.reg[regCURY] == c.reg[ra8803INTY])
	if flags&^c.reg[ra8803INTR] != 0 {
		c.reg[ra8803INTR] |= flags
		c.update()
	}
}

func (c *ra8803) writeText(b byte, style textStyle) {
	code, whole := c.collect(b, ra8803FirstLead)
	if !whole {
		return
	}
	g := c.glyph(code)
	c.reg[regFNCR] &^= fncrASC       // "auto clear", §5-2
	if c.is(ra8803APSR, ra8803OAR) { // §6-6 does not say how the ROM is read
		c.romRead, c.romUnread = g, g.Width/8*glyphRows
		return
	}
	c.typeGlyph(g, style)
	c.noticeCursor()
	c.update()
}

func (c *ra8803) glyph(code uint16) font.Glyph {
	switch rom := c.reg[regFNCR] & ra8803RM; {
	case code <= 0xff:
		return font.Half(font.Latin1+font.Block(c.reg[regFNCR]&fncrBlock), byte(code))
	case code >= ra8803UserCodes:
		return c.cgramGlyph(int(code-ra8803UserCodes), 2)
	case !c.is(regFNCR, ra8803TNS) || rom == ra8803NoROM || (rom == ra8803Big5ROM) == c.gb:
		c.Reportf(core.Parameter, "a full-width character is written while FNCR is %02Xh, which does not suit the font ROM", c.reg[regFNCR])
		return font.CodeBox(code)
	}
	return c.romGlyph(c.gb, code)
}
