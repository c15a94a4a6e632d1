package ra8816

import (
	"bytes"
	"cmp"
	"math"

	"golang.org/x/text/encoding/charmap"

	"raiofb/chips"
	"raiofb/chips/internal/text"
)

// The heights of the fonts, §7-1.
const smallFont, bigFont = 8, 16

// message is text that is shown in place of the picture. The chip copies each character from
// its ROM into display memory, over a background that is sent as graphics. Positions count
// from messageOrigin.
type message struct {
	background []byte // the pattern, and the user's own glyphs
	covered    []bool // the bytes of it that a character replaces
	chars      []char
	blink      bool
	ticker     *ticker // nil if the text stands still
	cursor     cursor
}

// cursor is MWMR, CURCR, X-CUR and Y-CUR as they are between writes to memory.
type cursor struct{ mwmr, curcr, x, y byte }

// char is a character and its position. It is either from the ROM or a user's glyph.
type char struct {
	x, y int
	mwmr byte
	code []byte // of a ROM character; one byte for each 8 dots of its width
	dots []byte // of a glyph, as text.Glyph.Columns
}

func (d *Driver) abilities() text.Chip {
	return text.Chip{
		Name: d.panel.Chip.Name,
		Has: text.LineGap | text.Small | text.Bold | text.Inverse | text.BlinkMessage | text.Pattern | text.Cursor |
			text.CursorHeight | text.Glyphs | text.Ticker | text.Invert | text.Blink | text.Scrolls | text.Period | text.Area,
	}
}

// accented encodes ASCII and the letters from 80h to A5h of code page 437, which are those
// that are legible in figures 6-33 and 6-34.
func accented(r rune) (byte, bool) {
	if code, ok := charmap.CodePage437.EncodeRune(r); ok && code >= 0x80 && code <= 0xa5 {
		return code, true
	}
	return text.ASCII(r)
}

// font returns the font, with no limit on the user's glyphs. Those are sent as graphics and
// not through CGRAM, whose layout is not documented and which would only be copied to display
// memory.
func (d *Driver) font(small bool) text.Font {
	f := text.Font{Height: bigFont, Blocks: []text.Table{text.ASCII}, Full: text.Chinese(d.panel), Slots: math.MaxInt16}
	if small {
		f.Height = smallFont
		f.Full = nil
	}
	if upperHalf.In(d.panel) == 1 {
		f.Blocks[0] = accented
	}
	return f
}

// compose lays out m, or refuses it.
func (d *Driver) compose(m *chips.Message) (*message, error) {
	if m.Ticker {
		return d.composeTicker(m)
	}
	font := d.font(m.Small)
	page, err := d.abilities().Layout(m, font, d.panel.Width, d.panel.Height)
	if err != nil {
		return nil, err
	}
	if m.CursorHeight > font.Height {
		return nil, chips.Refusef("the small font's cursor is 1 to %d rows high, not %d", font.Height, m.CursorHeight)
	}
	out := d.newMessage(m)
	if m.Cursor != "" {
		origin := d.messageOrigin()
		out.cursor = cursor{
			mwmr:  style(m) | halfWidthMode(m),
			curcr: byte(max(m.CursorHeight, 1)-1)<<4 | bitIf(m.Cursor == chips.Blinking, curcrBLK) | curcrCUREN,
			x:     byte(origin.X + d.messageColumn(page.Cursor.X/8)),
			y:     byte(origin.Y + page.Cursor.Y),
		}
	}
	glyphs := styledGlyphs(page, m)
	for _, line := range page.Lines {
		x := d.messageColumn(line.X / 8)
		for _, c := range line.Chars {
			placed := newChar(c, m, glyphs)
			placed.x, placed.y = x, line.Y
			out.add(placed, font.Height, d.stride)
			x += c.Cells
		}
	}
	return out, nil
}

// newMessage returns m without its text.
func (d *Driver) newMessage(m *chips.Message) *message {
	size := d.stride * d.panel.Height
	return &message{background: bytes.Repeat([]byte{m.Pattern}, size), covered: make([]bool, size), blink: m.Blink}
}

// add puts a character of so many rows in its place. A glyph becomes part of the background.
func (m *message) add(c char, rows, stride int) {
	at := func(i int) int { return (c.y+i%rows)*stride + c.x + i/rows }
	for i, dots := range c.dots {
		m.background[at(i)] = dots
	}
	if c.code == nil {
		return
	}
	for i := range len(c.code) * rows {
		m.covered[at(i)] = true
		m.background[at(i)] = 0
	}
	m.chars = append(m.chars, c)
}

func style(m *chips.Message) byte { return bitIf(m.Bold, mwmrBOLD) | bitIf(m.Inverse, mwmrINV) }

func halfWidthMode(m *chips.Message) byte { return cmp.Or(bitIf(m.Small, mwmrSmall), mwmrBig) }

// newChar returns a character of m, with no place yet.
func newChar(c text.Char, m *chips.Message, glyphs map[uint16][]byte) char {
	switch c.Kind {
	case text.Half:
		return char{mwmr: style(m) | halfWidthMode(m), code: []byte{byte(c.Code)}}
	case text.Full:
		return char{mwmr: style(m) | mwmrFull, code: []byte{byte(c.Code >> 8), byte(c.Code)}}
	}
	return char{mwmr: mwmrGraphics, dots: glyphs[c.Code]}
}

// styledGlyphs returns the dots of a page's glyphs, by their slots.
func styledGlyphs(page *text.Page, m *chips.Message) map[uint16][]byte {
	glyphs := map[uint16][]byte{}
	for _, g := range page.Glyphs {
		glyphs[uint16(g.Slot)] = styled(g.Columns, page.Cell.Y, m)
	}
	return glyphs
}

// styled makes a user's glyph bold or inverse, like the characters beside it.
func styled(columns []byte, height int, m *chips.Message) []byte {
	out := make([]byte, len(columns))
	for i, dots := range columns {
		smear := dots >> 1
		if i >= height {
			smear |= columns[i-height] << 7
		}
		out[i] = (dots | bitIf(m.Bold, smear)) ^ bitIf(m.Inverse, 0xff)
	}
	return out
}
