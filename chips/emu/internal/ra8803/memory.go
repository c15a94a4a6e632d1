package ra8803

import (
	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/font"
	"raiofb/chips/emu/internal/twopage"
)

const (
	firstLead = 0xa0   // §5-2, FNCR
	userCodes = 0xfff0 // the first user-defined code; assumed, as §6-14 gives only their number

	// Values of RM (§5-2, FNCR). The others are both for a GB ROM.
	big5ROM = 1 << 4
	noROM   = 3 << 4
)

// checkWindows makes the checks that the RA8806 has no need of, before memory is used.
func (c *model) checkWindows() {
	c.CheckOrder(twopage.OnAccess, regDWLR, twopage.RegAWLR) // §6-5
	c.CheckOrder(twopage.OnAccess, regDWTR, twopage.RegAWTR)
	if c.Lit {
		c.checkScan()
	}
}

// pages returns the pages that an access reaches, or 0 for page 0.
func (c *model) pages() byte {
	pages := c.Reg[twopage.RegMAMR] & twopage.MamrAccess
	if !c.Checked && pages != 0 {
		c.checkWindows()
	}
	return pages
}

func (c *model) writeMemory(b byte) {
	pages := c.pages()
	inverse := !c.Is(twopage.RegWCCR, bitWDI)
	if c.Is(twopage.RegWLCR, twopage.WlcrTextMD) && pages != 0 {
		c.writeText(b, twopage.TextStyle{Inverse: inverse, KeepCursor: !c.Is(twopage.RegWCCR, bitAWI)})
		return
	}
	c.WriteAtCursor(pages, b, inverse)
	c.advanceCursor(bitAWI)
}

func (c *model) readMemory() byte {
	if c.romUnread > 0 && c.Is(regAPSR, bitOAR) {
		n := c.romRead.Width/8*twopage.GlyphRows - c.romUnread
		c.romUnread--
		return c.romRead.Bits(n/twopage.GlyphRows, n%twopage.GlyphRows)
	}
	b := c.ReadAtCursor(c.pages())
	c.advanceCursor(bitARI)
	return b
}

// advanceCursor moves the cursor past a byte, if that bit of WCCR is set.
func (c *model) advanceCursor(enable byte) {
	if c.Is(twopage.RegWCCR, enable) {
		c.Advance(!c.Is(twopage.RegMAMR, bitGIM))
		c.raiseCursorFlags()
	}
}

// raiseCursorFlags raises INX and INY if the cursor has reached INTX or INTY (§6-11).
func (c *model) raiseCursorFlags() {
	flags := bitINX&twopage.AllIf(c.Reg[twopage.RegCURX] == c.Reg[regINTX]) | bitINY&twopage.AllIf(c.Reg[twopage.RegCURY] == c.Reg[regINTY])
	if flags&^c.Reg[regINTR] != 0 {
		c.Reg[regINTR] |= flags
		c.update()
	}
}

func (c *model) writeText(b byte, style twopage.TextStyle) {
	code, whole := c.CollectCode(b, firstLead)
	if !whole {
		return
	}
	g := c.glyph(code)
	c.Reg[twopage.RegFNCR] &^= twopage.FncrASC // "auto clear", §5-2
	if c.Is(regAPSR, bitOAR) {                 // §6-6 does not say how the ROM is read
		c.romRead = g
		c.romUnread = g.Width / 8 * twopage.GlyphRows
		return
	}
	c.WriteGlyph(g, style)
	c.raiseCursorFlags()
	c.update()
}

func (c *model) glyph(code uint16) font.Glyph {
	switch rom := c.Reg[twopage.RegFNCR] & bitRM; {
	case code <= 0xff:
		return font.Half(font.Latin1+font.Block(c.Reg[twopage.RegFNCR]&twopage.FncrBlock), byte(code))
	case code >= userCodes:
		return c.CGRAMGlyph(int(code-userCodes), 2)
	case !c.Is(twopage.RegFNCR, bitTNS) || rom == noROM || (rom == big5ROM) == c.GB:
		c.Reportf(core.Parameter, "a full-width character is written while FNCR is %02Xh, which does not suit the font ROM", c.Reg[twopage.RegFNCR])
		return font.CodeBox(code)
	}
	return c.ROMGlyph(c.GB, code)
}
