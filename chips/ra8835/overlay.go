package ra8835

import (
	"bytes"
	"cmp"
	"image"
	"slices"

	"raiofb/chips"
	"raiofb/chips/internal/text"
)

const maxGlyphBytes = (codeCGRAM2 + bankGlyphs - codeCGRAM1) * maxRowHeight

// overlay is the layer over the picture. It lies at the end of display memory: first its user
// glyphs, then a code for each cell. The zero value means that there is no such layer.
type overlay struct {
	data          []byte
	start, codes  int  // the addresses of data, and of the codes in it
	graphics      bool // it has dots in place of codes, and no glyphs
	glyphs        int
	joinedBanks   bool // the second bank of glyphs follows the first, and is not where its codes say
	rowHeight     int
	mix           byte
	blinks        bool
	alone         bool // the picture is hidden
	evictsPicture bool // the overlay takes some of the picture's memory

	cursor, cursorForm byte // FC, and P2 of CSRFORM
	cursorAt           int

	// boxes are drawn into the picture behind inverse text (§8-5-1). Their X is in bytes and
	// their Y in rows. They are solid if opaque is set, and otherwise invert the picture.
	boxes  []image.Rectangle
	opaque bool
}

func (o *overlay) shown() bool { return o.data != nil }

// glyphHeight returns the rows of a user glyph, each of which is a byte (table 22).
func (o *overlay) glyphHeight() int {
	if o.rowHeight > fontHeight {
		return maxRowHeight
	}
	return fontHeight
}

// addGlyph puts a glyph in the next slot, and returns its code.
func (o *overlay) addGlyph(rows []byte) byte {
	if o.glyphs == bankGlyphs && !o.joinedBanks {
		o.data = append(o.data, make([]byte, (codeCGRAM2-codeCGRAM1-bankGlyphs)*o.glyphHeight())...)
	}
	o.data = append(append(o.data, rows...), make([]byte, o.glyphHeight()-len(rows))...)
	o.glyphs++
	return glyphCode(o.glyphs - 1)
}

func glyphCode(slot int) byte {
	if slot < bankGlyphs {
		return byte(codeCGRAM1 + slot)
	}
	return byte(codeCGRAM2 + slot - bankGlyphs)
}

// addBoxes copies picture to dst, and draws the boxes on it.
func (o *overlay) addBoxes(dst, picture []byte, stride int) {
	copy(dst, picture)
	for _, box := range o.boxes {
		for y := box.Min.Y; y < box.Max.Y; y++ {
			for i := y*stride + box.Min.X; i < y*stride+box.Max.X; i++ {
				dst[i] ^= 0xff
				if o.opaque {
					dst[i] = 0xff
				}
			}
		}
	}
}

func (d *Driver) glass() image.Rectangle { return image.Rect(0, 0, d.panel.Width, d.panel.Height) }

// textRow is the lines of the glass that one row of cells covers.
type textRow struct{ index, top, bottom int }

// textRows lists the rows of cells. Each half of a dual panel starts a new one,
// so the last of a half, or of the glass, may be cut short.
func (d *Driver) textRows(height int) []textRow {
	var rows []textRow
	for top := 0; top < d.panel.Height; top = rows[len(rows)-1].bottom {
		rows = append(rows, textRow{len(rows), top, min(top+height, (top/d.blockLines()+1)*d.blockLines())})
	}
	return rows
}

// allocate appends the cells to o's data, and places that at the end of display memory.
func (d *Driver) allocate(o *overlay, cells []byte) {
	o.data = append(o.data, cells...)
	o.start = d.scan.memory - len(o.data)
	o.codes = d.scan.memory - len(cells)
	o.evictsPicture = o.start < d.window.size
}

// invertOverlay returns a layer that inverts an area of the picture.
func (d *Driver) invertOverlay(area image.Rectangle) overlay {
	o := overlay{rowHeight: fontHeight, mix: ovlayXor, cursorForm: csrFormCM | (fontHeight - 1)}
	rows := d.textRows(fontHeight)
	stride := d.scan.stride
	cells := bytes.Repeat([]byte{codeSpace}, len(rows)*stride)
	codes := map[[fontHeight]byte]byte{{}: codeSpace}
	for _, row := range rows {
		var glyph [fontHeight]byte
		for y := max(row.top, area.Min.Y); y < min(row.bottom, area.Max.Y); y++ {
			glyph[y-row.top] = 0xff
		}
		if _, known := codes[glyph]; !known {
			codes[glyph] = o.addGlyph(glyph[:])
		}
		for x := area.Min.X / 8; x < (area.Max.X+7)/8; x++ {
			cells[row.index*stride+x] = codes[glyph]
		}
	}
	d.allocate(&o, cells)
	return o
}

// messageOverlay returns the layer for a message, or a refusal.
func (d *Driver) messageOverlay(m *chips.Message) (overlay, error) {
	o, err := d.emptyOverlay(m)
	if err != nil {
		return o, err
	}
	all := d.textRows(o.rowHeight)
	stride := d.scan.stride
	// Text goes only into rows that show whole characters.
	rows := slices.DeleteFunc(slices.Clone(all), func(r textRow) bool { return r.bottom-r.top < fontHeight })
	if len(rows) == 0 {
		return o, chips.Refusef("the glass has no room for a character %d rows high", fontHeight)
	}
	font := text.Font{Height: fontHeight, Blocks: []text.Table{jis}, Slots: 2 * bankGlyphs, RowStep: o.rowHeight}
	if romSigns.In(d.panel) == 1 {
		font.Blocks[0] = asciiAndKana
	}
	if m.Pattern != 0 {
		font.Slots--
	}
	page, err := d.text().Layout(m, font, d.panel.Width, len(rows)*o.rowHeight-m.LineGap)
	if err != nil {
		return o, err
	}
	for _, g := range page.Glyphs {
		for half := range slices.Chunk(g.Columns, fontHeight) {
			o.addGlyph(half)
		}
	}
	blank := byte(codeSpace)
	if m.Pattern != 0 {
		blank = o.addGlyph(bytes.Repeat([]byte{m.Pattern}, o.rowHeight))
	}
	cells := bytes.Repeat([]byte{blank}, len(all)*stride)
	for _, line := range page.Lines {
		row := rows[line.Y/o.rowHeight]
		x := line.X / 8
		copy(cells[row.index*stride+x:], lineCodes(line))
		if m.Inverse {
			o.boxes = append(o.boxes, image.Rect(x, row.top, x+line.Cells(), row.top+fontHeight))
		}
	}
	d.allocate(&o, cells)
	if o.evictsPicture {
		if m.Inverse || m.Mix != "" && m.Mix != chips.Alone {
			return o, d.refuseNoMemory("mix or invert a message")
		}
		o.alone = true
	}
	if m.Cursor != "" {
		o.cursorAt = o.codes + rows[page.Cursor.Y/o.rowHeight].index*stride + page.Cursor.X/8
	}
	return o, nil
}

func lineCodes(line text.Line) []byte {
	var codes []byte
	for _, c := range line.Chars {
		if c.Kind != text.User {
			codes = append(codes, byte(c.Code))
			continue
		}
		for half := range c.Cells {
			codes = append(codes, glyphCode(int(c.Code)+half))
		}
	}
	return codes
}

// emptyOverlay returns an empty layer with the settings that m asks for.
func (d *Driver) emptyOverlay(m *chips.Message) (overlay, error) {
	name := d.panel.Chip.Name
	switch err := d.text().CheckMessage(m); {
	case err != nil:
		return overlay{}, err
	case m.LineGap > maxRowHeight-fontHeight:
		return overlay{}, chips.Refusef("the %s has a line gap of up to %d rows, not %d", name, maxRowHeight-fontHeight, m.LineGap)
	case m.CursorHeight > fontHeight+m.LineGap:
		return overlay{}, chips.Refusef("the %s's cursor is up to %d rows high here, not %d", name, fontHeight+m.LineGap, m.CursorHeight)
	case m.Inverse && m.Mix != "" && m.Mix != chips.Xor:
		return overlay{}, chips.Refusef(`the %s makes inverse text by the mix "xor", and cannot also mix by %q`, name, m.Mix)
	}
	o := overlay{
		joinedBanks: d.traits.joinsBanks,
		rowHeight:   fontHeight + m.LineGap, mix: ovlayMix(m.Mix), blinks: m.Blink, alone: m.Mix == chips.Alone, opaque: m.Mix == "",
		cursor: map[chips.Cursor]byte{chips.Steady: showSteady, chips.Blinking: showFlash}[m.Cursor],
		// By default the cursor is as high as a character, as in §8-1-3.
		cursorForm: csrFormCM | byte(cmp.Or(m.CursorHeight, fontHeight-1)-1),
	}
	if m.CursorHeight == 1 { // table 15 has no block that low
		o.cursorForm = fontHeight - 1
	}
	if m.Inverse {
		o.mix = ovlayXor
	}
	return o, nil
}
