package emu

import (
	"image"

	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/font"
)

const (
	// A character takes this long, with the second part for each unit of its
	// enlarged area (§6-9-3), but a full-width one never less than two half-width
	// ones (§6-7-2, table 6-16).
	characterStartClocks = 16
	characterUnitClocks  = 32

	glyphRows = 16
)

// A typist is what the character generator remembers between bytes.
type typist struct {
	lead     byte // the first byte of a code, or 0
	begun    bool // a character has been written since the cursor was set
	origin   int  // where full alignment counts from, once begun
	lastWide bool
}

// A textStyle is the settings for text whose bits differ between the chips.
type textStyle struct {
	inverse, rotated bool
	stay             bool // the cursor does not move
}

// wroteCursor starts afresh, as a write to CURX or CURY does (§6-12-2).
func (c *twoPage) wroteCursor() {
	if c.text.lead != 0 {
		c.Report(core.Sequence, "the cursor is set between the two bytes of a character")
	}
	c.text.lead, c.text.begun = 0, false
}

// collect takes a byte of text, and returns the code once it is whole. A byte
// from firstLead on begins a code of two, unless ASC is set (§5-2, FNCR).
func (c *twoPage) collect(b, firstLead byte) (code uint16, whole bool) {
	if c.text.lead == 0 && b >= firstLead && !c.is(regFNCR, fncrASC) {
		c.text.lead = b
		return 0, false
	}
	code, c.text.lead = uint16(c.text.lead)<<8|uint16(b), 0
	return code, true
}

// romGlyph looks a full-width code up in the ROM, by the rule of GB or of Big5.
func (c *twoPage) romGlyph(gb bool, code uint16) font.Glyph {
	g, ok := font.Full(gb, code)
	if !ok {
		c.Reportf(core.Parameter, "there is no character %04Xh", code)
	}
	return g
}

// userGlyph reads a character of one or two bytes' width from memory, in which
// its rows are rowStep apart and its halves halfStep.
func (c *twoPage) userGlyph(r *core.RAM, addr, halves, halfStep, rowStep int) font.Glyph {
	g := font.Glyph{Width: 8 * halves, Height: glyphRows}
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

// cgramGlyph reads the nth character of that width (§6-10-1).
func (c *twoPage) cgramGlyph(n, halves int) font.Glyph {
	return c.userGlyph(&c.cgram, n*halves*glyphRows, halves, glyphRows, 1)
}

// typeGlyph writes a character at the cursor, and moves the cursor on. Rotation
// exchanges the axes, which also mirrors; CDIR undoes that (§6-9-4).
func (c *twoPage) typeGlyph(g font.Glyph, style textStyle) {
	c.checkCursor()
	if c.is(regWCCR, wccrBold) {
		g.Embolden()
	}
	along := rightwards
	across := downwards
	gap := int(c.reg[regCHWI]&15) + 1 // §6-9-1-6
	if style.rotated {
		along = downwards
		across = rightwards
		gap = int(c.reg[regCHWI] >> 3 & 1)
	}
	scale := image.Pt(int(c.reg[regFVHT]>>6)+1, int(c.reg[regFVHT]>>4&3)+1)
	width, height := g.Width*scale.X/along.dots, glyphRows*scale.Y/across.dots
	wide := g.Width > 8

	at, line := int(c.reg[along.cursor]), int(c.reg[across.cursor])
	newLine := func() {
		at, c.text.origin = int(c.reg[along.first]), int(c.reg[along.first])
		line += height + gap
		if line+height-1 > int(c.reg[across.last]) {
			line = int(c.reg[across.first])
		}
	}
	if !c.text.begun {
		c.text.begun, c.text.origin = true, at
	}
	if wide && c.is(regWCCR, wccrFullOfs) {
		at += modulo(int64(c.text.origin-at), width)
	}
	if at+width-1 > int(c.reg[along.last]) {
		newLine()
	}
	c.stamp(&g, image.Rect(at, line, at+width, line+height), scale, style)
	at += width
	if at > int(c.reg[along.last]) {
		newLine()
	}
	if !style.stay {
		c.reg[along.cursor], c.reg[across.cursor] = byte(at), byte(line)
	}

	clocks := characterStartClocks + characterUnitClocks*scale.X*scale.Y
	c.text.lastWide = wide
	if wide {
		clocks = max(clocks, 2*(characterStartClocks+characterUnitClocks))
	}
	c.busyUntil = max(c.busyUntil, c.Now+c.Clocks(int64(clocks)))
}

// stamp stores a glyph in a cell, whose X runs along the line of text.
func (c *twoPage) stamp(g *font.Glyph, cell image.Rectangle, scale image.Point, style textStyle) {
	if style.rotated {
		cell = image.Rect(cell.Min.Y, cell.Min.X, cell.Max.Y, cell.Max.X)
	}
	inside := cell.Intersect(c.activeWindow())
	if inside != cell {
		c.Report(core.Parameter, "a character does not fit in the active window")
	}
	for y := inside.Min.Y; y < inside.Max.Y; y++ {
		for x := inside.Min.X; x < inside.Max.X; x++ {
			dots := allIf(style.inverse)
			for bit := range 8 {
				u, v := (x-cell.Min.X)*8+bit, y-cell.Min.Y
				if style.rotated {
					u, v = v, u
				}
				if g.Dot(u/scale.X, v/scale.Y) {
					dots ^= 0x80 >> bit
				}
			}
			c.store(c.reg[regMAMR], y*c.columns+x, dots)
		}
	}
}

// modulo is the remainder that is never negative.
func modulo(a int64, n int) int { return (int(a%int64(n)) + n) % n }
