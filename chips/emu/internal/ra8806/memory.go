package ra8806

import (
	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/font"
	"raiofb/chips/emu/internal/twopage"
)

const firstLead = 0x80 // §5-2, FNCR

// pages returns the pages that the next access reaches, or 0 for CGRAM.
func (c *model) pages() byte {
	switch {
	case !c.inGray():
		return c.Reg[twopage.RegMAMR] & twopage.MamrAccess
	case c.rightHalf:
		return 2
	}
	return 1
}

// inGray reports whether each position of the cursor takes two bytes (§6-9-2).
func (c *model) inGray() bool {
	return c.DisplayMode() == twopage.DispGray && c.Is(twopage.RegMAMR, twopage.MamrAccess)
}

// advanceCursor moves the cursor past a byte of graphics.
func (c *model) advanceCursor() {
	switch down := c.Is(twopage.RegMAMR, mamrCurHV); {
	case c.Is(twopage.RegWCCR, wccrCurInc):
	case !c.inGray():
		c.Advance(down)
	case down: // figure 6-41
		if wrapped := c.Step(twopage.Downwards); wrapped {
			c.rightHalf = !c.rightHalf
			if !c.rightHalf {
				c.Step(twopage.Rightwards)
			}
		}
	default: // figure 6-40
		c.rightHalf = !c.rightHalf
		if !c.rightHalf {
			c.Advance(false)
		}
	}
}

// countCollision counts an access that takes DDRAM from the scan (§6-14).
func (c *model) countCollision() {
	if c.Lit && !c.Is(twopage.RegMISC, miscNoFlicker) && c.Is(twopage.RegMAMR, twopage.MamrAccess) && c.scanning() {
		c.Collisions++
	}
}

func (c *model) writeMemory(b byte) {
	c.countCollision()
	if c.Is(twopage.RegWLCR, twopage.WlcrTextMD) && c.Is(twopage.RegMAMR, twopage.MamrAccess) {
		c.writeText(b)
		return
	}
	c.WriteAtCursor(c.pages(), b, c.Is(twopage.RegWCCR, wccrBitRev))
	c.advanceCursor()
}

// fetch reads ahead, which leaves the cursor past the next byte that the host
// gets (§5-2, MRCR).
func (c *model) fetch() {
	c.countCollision()
	c.prefetch = c.ReadAtCursor(c.pages())
	c.advanceCursor()
}

func (c *model) writeText(b byte) {
	if c.inGray() { // §5-2, MAMR
		c.Report(core.Parameter, "text is written in gray mode")
	}
	if c.Is(twopage.RegMISC, miscNoFlicker) { // §6-14
		c.Report(core.Parameter, "text is written while NO_FLICKER is set in MISC")
	}
	if code, whole := c.CollectCode(b, firstLead); whole {
		c.WriteGlyph(c.glyph(code), twopage.TextStyle{
			Inverse: c.Is(twopage.RegWCCR, wccrBitRev), Rotated: c.Is(twopage.RegWCCR, wccrT90Deg), KeepCursor: c.Is(twopage.RegWCCR, wccrCurInc),
		})
		c.update()
	}
}

// glyph finds a character in the ROM, or in memory by table 6-28.
func (c *model) glyph(code uint16) font.Glyph {
	high, n := int(code>>8), int(code&0xff)
	row, halves := high&15, 1+high>>4&1
	switch user := high>>5 == firstLead>>5; {
	case high == 0 && c.Is(twopage.RegFNCR, fncrISO8859):
		return font.Half(font.Latin1+font.Block(c.Reg[twopage.RegFNCR]&twopage.FncrBlock), byte(n))
	case high == 0:
		return font.Half(font.VendorBlock+font.Block(c.Reg[twopage.RegFNCR]&twopage.FncrBlock), byte(n))
	case user && row == 15 && n*halves < twopage.CGRAMSize/twopage.GlyphRows:
		return c.CGRAMGlyph(n, halves)
	case user && row < 15 && n*halves < c.Columns:
		return c.UserGlyph(c.hiddenPage(), row*twopage.GlyphRows*c.Columns+n*halves, halves, 1, c.Columns)
	case c.Is(twopage.RegWLCR, wlcrLinear): // §5-2, WLCR
		c.Report(core.Parameter, "a full-width character is written while LINEAR is set in WLCR, which needs a custom ROM")
		return font.CodeBox(code)
	}
	return c.ROMGlyph(c.GB, code)
}

// hiddenPage returns the page that holds user-defined characters (§6-10).
func (c *model) hiddenPage() *core.RAM {
	switch c.DisplayMode() {
	case twopage.DispDDRAM1:
		return &c.DDRAM[1]
	case twopage.DispDDRAM2:
	default:
		c.Report(core.Parameter, "a character is taken from DDRAM while both pages are shown")
	}
	return &c.DDRAM[0]
}
