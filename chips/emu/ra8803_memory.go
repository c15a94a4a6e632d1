package emu

import (
	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/font"
	"raiofb/chips/emu/internal/twopage"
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
	c.CheckOrder(twopage.Accessed, ra8803DWLR, twopage.RegAWLR) // §6-5
	c.CheckOrder(twopage.Accessed, ra8803DWTR, twopage.RegAWTR)
	if c.Lit {
		c.checkScan()
	}
}

// pages returns the pages that an access reaches, or 0 for page 0.
func (c *ra8803) pages() byte {
	pages := c.Reg[twopage.RegMAMR] & twopage.MamrAccess
	if !c.Checked && pages != 0 {
		c.checkWindows()
	}
	return pages
}

func (c *ra8803) writeMemory(b byte) {
	pages, inverse := c.pages(), !c.Is(twopage.RegWCCR, ra8803WDI)
	if c.Is(twopage.RegWLCR, twopage.WlcrTextMD) && pages != 0 {
		c.writeText(b, twopage.TextStyle{Inverse: inverse, Stay: !c.Is(twopage.RegWCCR, ra8803AWI)})
		return
	}
	c.WriteAtCursor(pages, b, inverse)
	c.moveOn(ra8803AWI)
}

func (c *ra8803) readMemory() byte {
	if c.romUnread > 0 && c.Is(ra8803APSR, ra8803OAR) {
		n := c.romRead.Width/8*twopage.GlyphRows - c.romUnread
		c.romUnread--
		return c.romRead.Bits(n/twopage.GlyphRows, n%twopage.GlyphRows)
	}
	b := c.ReadAtCursor(c.pages())
	c.moveOn(ra8803ARI)
	return b
}

// moveOn moves the cursor past a byte, if that bit of WCCR is set.
func (c *ra8803) moveOn(enable byte) {
	if c.Is(twopage.RegWCCR, enable) {
		c.Advance(!c.Is(twopage.RegMAMR, ra8803GIM))
		c.noticeCursor()
	}
}

// noticeCursor raises the flags for the place that the cursor has come to (§6-11).
func (c *ra8803) noticeCursor() {
	flags := ra8803INX&twopage.AllIf(c.Reg[twopage.RegCURX] == c.Reg[ra8803INTX]) | ra8803INY&twopage.AllIf(c.Reg[twopage.RegCURY] == c.Reg[ra8803INTY])
	if flags&^c.Reg[ra8803INTR] != 0 {
		c.Reg[ra8803INTR] |= flags
		c.update()
	}
}

func (c *ra8803) writeText(b byte, style twopage.TextStyle) {
	code, whole := c.Collect(b, ra8803FirstLead)
	if !whole {
		return
	}
	g := c.glyph(code)
	c.Reg[twopage.RegFNCR] &^= twopage.FncrASC // "auto clear", §5-2
	if c.Is(ra8803APSR, ra8803OAR) {           // §6-6 does not say how the ROM is read
		c.romRead, c.romUnread = g, g.Width/8*twopage.GlyphRows
		return
	}
	c.WriteGlyph(g, style)
	c.noticeCursor()
	c.update()
}

func (c *ra8803) glyph(code uint16) font.Glyph {
	switch rom := c.Reg[twopage.RegFNCR] & ra8803RM; {
	case code <= 0xff:
		return font.Half(font.Latin1+font.Block(c.Reg[twopage.RegFNCR]&twopage.FncrBlock), byte(code))
	case code >= ra8803UserCodes:
		return c.CGRAMGlyph(int(code-ra8803UserCodes), 2)
	case !c.Is(twopage.RegFNCR, ra8803TNS) || rom == ra8803NoROM || (rom == ra8803Big5ROM) == c.GB:
		c.Reportf(core.Parameter, "a full-width character is written while FNCR is %02Xh, which does not suit the font ROM", c.Reg[twopage.RegFNCR])
		return font.CodeBox(code)
	}
	return c.ROMGlyph(c.GB, code)
}
