package twopage

import (
	"image"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/font"
)

const (
	// Writing a character takes characterStartClocks, plus characterUnitClocks for each unit
	// of its enlarged area (§6-9-3). A full-width character takes at least as long as two
	// half-width ones (§6-7-2, table 6-16).
	characterStartClocks = 16
	characterUnitClocks  = 32
)

// GlyphRows is the height of every character.
const GlyphRows = 16

// A textState is what the character generator remembers between bytes.
type textState struct {
	lead     byte // the first byte of a code, or 0
	begun    bool // a character has been written since the cursor was set
	origin   int  // where full alignment counts from, once begun
	LastWide bool
}

// A TextStyle is the settings for text whose bits differ between the chips.
type TextStyle struct {
	Inverse, Rotated bool
	KeepCursor       bool // the cursor does not move
}

// WroteCursor resets the state of the text, as a write to CURX or CURY does (§6-12-2).
func (c *Chip) WroteCursor() {
	if c.Text.lead != 0 {
		c.Report(core.Sequence, "the cursor is set between the two bytes of a character")
	}
	c.Text.lead = 0
	c.Text.begun = false
}

// CollectCode takes a byte of text, and returns the code once it is whole. A byte
// from firstLead on begins a code of two, unless ASC is set (§5-2, FNCR).
func (c *Chip) CollectCode(b, firstLead byte) (code uint16, whole bool) {
	if c.Text.lead == 0 && b >= firstLead && !c.Is(RegFNCR, FncrASC) {
		c.Text.lead = b
		return 0, false
	}
	code = uint16(c.Text.lead)<<8 | uint16(b)
	c.Text.lead = 0
	return code, true
}

// ROMGlyph looks a full-width code up in the ROM, by the rule of GB or of Big5.
func (c *Chip) ROMGlyph(gb bool, code uint16) font.Glyph {
	g, ok := font.Full(gb, code)
	if !ok {
		c.Reportf(core.Parameter, "there is no character %04Xh", code)
	}
	return g
}

// UserGlyph reads a character of one or two bytes' width from memory, in which
// its rows are rowStep apart and its halves halfStep.
func (c *Chip) UserGlyph(r *core.RAM, addr, halves, halfStep, rowStep int) font.Glyph {
	g := font.Glyph{Width: 8 * halves, Height: GlyphRows}
	noise := false
	for half := range halves {
		for y := range g.Rows {
			at := addr + half*halfStep + y*rowStep
			g.Rows[y] |= uint16(r.Data[at]) << (8 - 8*half)
			noise = noise || r.HasNoise(at, 1)
		}
	}
	if noise {
		c.Report(core.Unwritten, "a user-defined character is shown from memory not written since power-on")
	}
	return g
}

// CGRAMGlyph reads the nth character of that width (§6-10-1).
func (c *Chip) CGRAMGlyph(n, halves int) font.Glyph {
	return c.UserGlyph(&c.CGRAM, n*halves*GlyphRows, halves, GlyphRows, 1)
}

// WriteGlyph writes a character at the cursor, and moves the cursor on. Rotation
// exchanges the axes, which also mirrors; CDIR undoes that (§6-9-4).
func (c *Chip) WriteGlyph(g font.Glyph, style TextStyle) {
	c.checkCursor()
	if c.Is(RegWCCR, wccrBold) {
		g.Embolden()
	}
	along := Rightwards
	across := Downwards
	gap := int(c.Reg[RegCHWI]&15) + 1 // §6-9-1-6
	if style.Rotated {
		along = Downwards
		across = Rightwards
		gap = int(c.Reg[RegCHWI] >> 3 & 1)
	}
	scale := image.Pt(int(c.Reg[RegFVHT]>>6)+1, int(c.Reg[RegFVHT]>>4&3)+1)
	width, height := g.Width*scale.X/along.dots, GlyphRows*scale.Y/across.dots
	wide := g.Width > 8

	at, line := int(c.Reg[along.cursor]), int(c.Reg[across.cursor])
	newLine := func() {
		at = int(c.Reg[along.first])
		c.Text.origin = at
		line += height + gap
		if line+height-1 > int(c.Reg[across.last]) {
			line = int(c.Reg[across.first])
		}
	}
	if !c.Text.begun {
		c.Text.begun = true
		c.Text.origin = at
	}
	if wide && c.Is(RegWCCR, wccrFullOfs) {
		at += modulo(int64(c.Text.origin-at), width)
	}
	if at+width-1 > int(c.Reg[along.last]) {
		newLine()
	}
	c.storeGlyph(&g, image.Rect(at, line, at+width, line+height), scale, style)
	at += width
	if at > int(c.Reg[along.last]) {
		newLine()
	}
	if !style.KeepCursor {
		c.Reg[along.cursor], c.Reg[across.cursor] = byte(at), byte(line)
	}

	clocks := characterStartClocks + characterUnitClocks*scale.X*scale.Y
	c.Text.LastWide = wide
	if wide {
		clocks = max(clocks, 2*(characterStartClocks+characterUnitClocks))
	}
	c.BusyUntil = max(c.BusyUntil, c.Now+c.Clocks(int64(clocks)))
}

// storeGlyph stores a glyph in a cell, whose X runs along the line of text.
func (c *Chip) storeGlyph(g *font.Glyph, cell image.Rectangle, scale image.Point, style TextStyle) {
	if style.Rotated {
		cell = image.Rect(cell.Min.Y, cell.Min.X, cell.Max.Y, cell.Max.X)
	}
	inside := cell.Intersect(c.activeWindow())
	if inside != cell {
		c.Report(core.Parameter, "a character does not fit in the active window")
	}
	for y := inside.Min.Y; y < inside.Max.Y; y++ {
		for x := inside.Min.X; x < inside.Max.X; x++ {
			dots := AllIf(style.Inverse)
			for bit := range 8 {
				u, v := (x-cell.Min.X)*8+bit, y-cell.Min.Y
				if style.Rotated {
					u, v = v, u
				}
				if g.Dot(u/scale.X, v/scale.Y) {
					dots ^= 0x80 >> bit
				}
			}
			c.store(c.Reg[RegMAMR], y*c.Columns+x, dots)
		}
	}
}

// modulo is the remainder that is never negative.
func modulo(a int64, n int) int { return (int(a%int64(n)) + n) % n }
