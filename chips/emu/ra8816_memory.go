package emu

import (
	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/font"
)

// ra8816Duties is the rows of the display, by the RS field of SYSR (table 5-3).
var ra8816Duties = [4]int{32, 48, 54, 64}

// display returns the size of the display window, in bytes and rows.
func (c *ra8816) display() (columns, rows int) {
	sysr := c.reg[r16SYSR]
	return min((int(sysr>>4)+1)*2, ra8816Columns), ra8816Duties[sysr&3]
}

func (c *ra8816) mode() byte { return c.reg[r16MWMR] & 3 }

// cell returns the size of what the cursor points at in this mode, in bytes and rows.
func (c *ra8816) cell() (columns, rows int) {
	return [...]int{1, 1, 1, 2}[c.mode()], [...]int{1, 8, 16, 16}[c.mode()]
}

// ra8816Column gives the column of the grid for a value of X-CUR, or -1.
func ra8816Column(x byte) int {
	switch {
	case x < ra8816Columns:
		return int(x)
	case x == ra8816BufferX || x == ra8816BufferX+1:
		return int(x) - ra8816BufferX + ra8816Columns
	}
	return -1
}

// cursor returns the cursor's place in the grid, and whether it has one.
func (c *ra8816) cursor() (x, y int, ok bool) {
	x, y = ra8816Column(c.reg[r16XCUR]), int(c.reg[r16YCUR])
	return x, y, x >= 0 && y <= ra8816IconRow
}

// cursorForAccess is like cursor, and reports one that has no place.
func (c *ra8816) cursorForAccess() (x, y int, ok bool) {
	if x, y, ok = c.cursor(); !ok {
		c.Report(core.Address, "the cursor is outside the memory")
	}
	return x, y, ok
}

// advance moves the cursor past a cell (§7-3-1). BMOD adds or selects the scroll
// buffer that lies in the direction of scrolling (table 5-4).
func (c *ra8816) advance(width, height int) {
	columns, rows := c.display()
	x, y := int(c.reg[r16XCUR])+width, int(c.reg[r16YCUR])
	only, both := c.is(r16MWMR, k16BMOD1), c.is(r16MWMR, k16BMOD0)
	below := c.is(r16SCCR, k16Vertical)

	switch {
	case x < columns || x == ra8816BufferX+1:
	case x < ra8816BufferX && (only || both) && !below:
		x = ra8816BufferX
	default:
		if x = 0; only && !below {
			x = ra8816BufferX
		}
		switch next := y + height; {
		case y == ra8816IconRow:
		case next < rows || y >= ra8816Rows && next < ra8816IconRow:
			y = next
		case below && (only || both && y < ra8816Rows):
			y = ra8816Rows
		default:
			y = 0
		}
	}
	c.reg[r16XCUR], c.reg[r16YCUR] = byte(x), byte(y)
}

func (c *ra8816) writeMemory(b byte) {
	x, y, ok := c.cursorForAccess()
	if !ok {
		return
	}
	done := c.Now
	switch {
	case c.mode() == k16Graphics:
		c.ram.Store(c.addressed(x, y), b)
		if c.advance(1, 1); c.paced {
			done = c.freeAt
		}
	case c.mode() == k16Full && c.lead == 0 && b >= 0x80:
		c.lead = b
		return
	case c.lead != 0:
		c.drawGlyph(x, y, c.fullSize(uint16(c.lead)<<8|uint16(b)))
		c.lead, done = 0, done+c.Clocks(ra8816FullClocks)
	default:
		c.drawGlyph(x, y, c.halfSize(b))
		done += c.Clocks(ra8816HalfClocks)
	}
	if c.busyUntil = done; c.is(r16MWMR, k16BIEN) {
		c.busyInterruptAt = done
		c.OnAlarm()
	}
}

// dropHalfCode starts a new character, in writing and in reading.
func (c *ra8816) dropHalfCode() {
	if c.lead != 0 {
		c.Report(core.Sequence, "the cursor or mode is set between the two bytes of a full-size code")
	}
	c.lead, c.cellByte = 0, 0
}

// halfSize looks a code up in the tables of §6-9. The two big ones differ from 80h on.
func (c *ra8816) halfSize(code byte) font.Glyph {
	switch {
	case c.mode() == k16Small:
		return font.Small(font.OwnBlock, code)
	case c.is(r16MWMR, k16ASCS) && code >= 0x80:
		return font.Half(font.OwnBlock+1, code)
	}
	return font.Half(font.OwnBlock, code)
}

func (c *ra8816) fullSize(code uint16) font.Glyph {
	if n := int(code) - ra8816CGRAMCode; n >= 0 && n < ra8816CGRAMCount {
		at := n * ra8816GlyphBytes
		if c.cgram.HasNoise(at, ra8816GlyphBytes) {
			c.Reportf(core.Unwritten, "the glyph %04Xh is used before all of it is written", code)
		}
		g := font.Glyph{Width: 16, Height: 16}
		for y := range g.Rows { // the left half first, as memory is read (§5-2)
			g.Rows[y] = uint16(c.cgram.Data[at+y])<<8 | uint16(c.cgram.Data[at+16+y])
		}
		return g
	}
	if c.is(r16SYSR, k16GBEN) != c.gb {
		c.Report(core.Parameter, "GB_EN of SYSR does not match the font ROM")
	}
	g, ok := font.Full(c.gb, code)
	if !ok {
		c.Reportf(core.Parameter, "the font ROM has no glyph %04Xh", code)
	}
	return g
}

func (c *ra8816) nextCGRAMByte() int {
	at := int(c.reg[r16CGMI])*ra8816GlyphBytes + c.cgByte
	c.cgByte = (c.cgByte + 1) % ra8816GlyphBytes
	return at
}

// room returns the edges of the part of the grid that has (x, y) in it: the
// display, a scroll buffer or the icons.
func (c *ra8816) room(x, y int) (right, bottom int) {
	right, bottom = ra8816Columns, ra8816Rows
	if x >= right {
		right = ra8816Pitch
	}
	if y >= bottom {
		bottom = max(y+1, ra8816IconRow)
	}
	return right, bottom
}

func (c *ra8816) drawGlyph(x, y int, g font.Glyph) {
	if c.is(r16MWMR, k16BOLD) {
		g.Embolden()
	}
	var invert byte
	if c.is(r16MWMR, k16FontINV) {
		invert = 0xff
	}
	right, bottom := c.room(x, y)
	if columns, _ := c.display(); g.Width > 8 && (x == columns-1 || x == right-1) {
		c.Report(core.Parameter, "a full-size character starts in the last column, and is cut")
	}
	for column := range min(g.Width/8, right-x) {
		for row := range min(g.Height, bottom-y) {
			c.ram.Store(c.addressed(x+column, y+row), g.Bits(column, row)^invert)
		}
	}
	c.advance(g.Width/8, g.Height)
}

// readMemory gives the cell under the cursor, by columns and from the top (§5-2).
func (c *ra8816) readMemory() byte {
	x, y, ok := c.cursorForAccess()
	if !ok {
		return c.NoiseByte()
	}
	right, bottom := c.room(x, y)
	width, height := c.cell()
	x, y = x+c.cellByte/height, y+c.cellByte%height
	if c.cellByte++; c.cellByte >= width*height {
		c.cellByte = 0
		c.advance(width, height)
	}
	if x >= right || y >= bottom {
		return c.NoiseByte()
	}
	return c.ram.Data[c.addressed(x, y)]
}

// clearMemory clears the 1170 bytes that §7-2 calls display RAM, and so not the scroll buffers.
func (c *ra8816) clearMemory() {
	for x := range ra8816Columns {
		for y := range ra8816Rows {
			c.ram.Store(y*ra8816Pitch+x, 0)
		}
		c.ram.Store(ra8816IconRow*ra8816Pitch+x, 0)
	}
}
