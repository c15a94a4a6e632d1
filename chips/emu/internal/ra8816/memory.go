package ra8816

import (
	"raiofb/chips/emu/internal/core"
	"raiofb/chips/emu/internal/font"
)

// duties is the rows of the display, by the RS field of SYSR (table 5-3).
var duties = [4]int{32, 48, 54, 64}

// display returns the size of the display window, in bytes and rows.
func (c *model) display() (columns, rows int) {
	sysr := c.reg[regSYSR]
	return min((int(sysr>>4)+1)*2, displayColumns), duties[sysr&3]
}

func (c *model) mode() byte { return c.reg[regMWMR] & 3 }

// cell returns the size of what the cursor points at in this mode, in bytes and rows.
func (c *model) cell() (columns, rows int) {
	return [...]int{1, 1, 1, 2}[c.mode()], [...]int{1, 8, 16, 16}[c.mode()]
}

// column gives the column of the grid for a value of X-CUR, or -1.
func column(x byte) int {
	switch {
	case x < displayColumns:
		return int(x)
	case x == bufferX || x == bufferX+1:
		return int(x) - bufferX + displayColumns
	}
	return -1
}

// cursor returns the cursor's position in the grid, and whether it is inside the grid.
func (c *model) cursor() (x, y int, ok bool) {
	x, y = column(c.reg[regXCUR]), int(c.reg[regYCUR])
	return x, y, x >= 0 && y <= iconRow
}

// cursorForAccess is like cursor, but reports a violation if the cursor is outside the grid.
func (c *model) cursorForAccess() (x, y int, ok bool) {
	x, y, ok = c.cursor()
	if !ok {
		c.Report(core.Address, "the cursor is outside the memory")
	}
	return x, y, ok
}

// advance moves the cursor past a cell (§7-3-1). BMOD adds or selects the scroll
// buffer that lies in the direction of scrolling (table 5-4).
func (c *model) advance(width, height int) {
	columns, rows := c.display()
	x, y := int(c.reg[regXCUR])+width, int(c.reg[regYCUR])
	bufferOnly, withBuffer := c.is(regMWMR, bitBMOD1), c.is(regMWMR, bitBMOD0)
	below := c.is(regSCCR, bitVertical)

	switch {
	case x < columns || x == bufferX+1:
	case x < bufferX && (bufferOnly || withBuffer) && !below:
		x = bufferX
	default:
		x = 0
		if bufferOnly && !below {
			x = bufferX
		}
		switch next := y + height; {
		case y == iconRow:
		case next < rows || y >= displayRows && next < iconRow:
			y = next
		case below && (bufferOnly || withBuffer && y < displayRows):
			y = displayRows
		default:
			y = 0
		}
	}
	c.reg[regXCUR], c.reg[regYCUR] = byte(x), byte(y)
}

func (c *model) writeMemory(b byte) {
	x, y, ok := c.cursorForAccess()
	if !ok {
		return
	}
	done := c.Now
	switch {
	case c.mode() == modeGraphics:
		c.ram.Store(c.hostAddress(x, y), b)
		c.advance(1, 1)
		if c.needsWaits {
			done = c.freeAt
		}
	case c.mode() == modeFull && c.lead == 0 && b >= 0x80:
		c.lead = b
		return
	case c.lead != 0:
		c.drawGlyph(x, y, c.fullSize(uint16(c.lead)<<8|uint16(b)))
		c.lead = 0
		done += c.Clocks(fullClocks)
	default:
		c.drawGlyph(x, y, c.halfSize(b))
		done += c.Clocks(halfClocks)
	}
	c.busyUntil = done
	if c.is(regMWMR, bitBIEN) {
		c.busyInterruptAt = done
		c.OnAlarm()
	}
}

// dropHalfCode starts a new character, in writing and in reading.
func (c *model) dropHalfCode() {
	if c.lead != 0 {
		c.Report(core.Sequence, "the cursor or mode is set between the two bytes of a full-size code")
	}
	c.lead = 0
	c.cellByte = 0
}

// halfSize looks a code up in the tables of §6-9. The two 8x16 tables differ from 80h on.
func (c *model) halfSize(code byte) font.Glyph {
	switch {
	case c.mode() == modeSmall:
		return font.Small(font.VendorBlock, code)
	case c.is(regMWMR, bitASCS) && code >= 0x80:
		return font.Half(font.VendorBlock+1, code)
	}
	return font.Half(font.VendorBlock, code)
}

func (c *model) fullSize(code uint16) font.Glyph {
	if n := int(code) - cgramCode; n >= 0 && n < cgramCount {
		at := n * glyphBytes
		if c.cgram.HasNoise(at, glyphBytes) {
			c.Reportf(core.Unwritten, "the glyph %04Xh is used before all of it is written", code)
		}
		g := font.Glyph{Width: 16, Height: 16}
		for y := range g.Rows { // the left half first, as memory is read (§5-2)
			g.Rows[y] = uint16(c.cgram.Data[at+y])<<8 | uint16(c.cgram.Data[at+16+y])
		}
		return g
	}
	if c.is(regSYSR, bitGBEN) != c.gb {
		c.Report(core.Parameter, "GB_EN of SYSR does not match the font ROM")
	}
	g, ok := font.Full(c.gb, code)
	if !ok {
		c.Reportf(core.Parameter, "the font ROM has no glyph %04Xh", code)
	}
	return g
}

func (c *model) nextCGRAMByte() int {
	at := int(c.reg[regCGMI])*glyphBytes + c.cgByte
	c.cgByte = (c.cgByte + 1) % glyphBytes
	return at
}

// regionEdges returns the edges of the part of the grid that has (x, y) in it: the
// display, a scroll buffer or the icons.
func (c *model) regionEdges(x, y int) (right, bottom int) {
	right, bottom = displayColumns, displayRows
	if x >= right {
		right = pitch
	}
	if y >= bottom {
		bottom = max(y+1, iconRow)
	}
	return right, bottom
}

func (c *model) drawGlyph(x, y int, g font.Glyph) {
	if c.is(regMWMR, bitBOLD) {
		g.Embolden()
	}
	var invert byte
	if c.is(regMWMR, bitFontINV) {
		invert = 0xff
	}
	right, bottom := c.regionEdges(x, y)
	if columns, _ := c.display(); g.Width > 8 && (x == columns-1 || x == right-1) {
		c.Report(core.Parameter, "a full-size character starts in the last column, and is cut")
	}
	for column := range min(g.Width/8, right-x) {
		for row := range min(g.Height, bottom-y) {
			c.ram.Store(c.hostAddress(x+column, y+row), g.Bits(column, row)^invert)
		}
	}
	c.advance(g.Width/8, g.Height)
}

// readMemory gives the cell under the cursor, by columns and from the top (§5-2).
func (c *model) readMemory() byte {
	x, y, ok := c.cursorForAccess()
	if !ok {
		return c.NoiseByte()
	}
	right, bottom := c.regionEdges(x, y)
	width, height := c.cell()
	x, y = x+c.cellByte/height, y+c.cellByte%height
	c.cellByte++
	if c.cellByte >= width*height {
		c.cellByte = 0
		c.advance(width, height)
	}
	if x >= right || y >= bottom {
		return c.NoiseByte()
	}
	return c.ram.Data[c.hostAddress(x, y)]
}

// clearMemory clears the 1170 bytes that §7-2 calls display RAM, and so not the scroll buffers.
func (c *model) clearMemory() {
	for x := range displayColumns {
		for y := range displayRows {
			c.ram.Store(y*pitch+x, 0)
		}
		c.ram.Store(iconRow*pitch+x, 0)
	}
}
