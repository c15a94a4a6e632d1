// Package text turns a chips.Message into the codes of a font ROM and their
// places, and refuses what a chip cannot show.
package text

import (
	"unicode"

	"raiofb/chips"
)

// cellWidth is the dots across a half-width character, on every chip.
const cellWidth = 8

// Font is the characters that a chip can show.
type Font struct {
	Height int     // rows of a character
	Blocks []Table // the half-width characters; the first block must have a space
	Full   Charset // nil if there are no full-width characters
	// Slots is the number of slots for user glyphs. A full-width glyph takes two slots, of
	// which the first is even. With WideSlots it takes one, and a half-width glyph is refused.
	Slots     int
	WideSlots bool
	RowStep   int // Message.Y must be a multiple of this; 0 is 1
}

// Kind says where a character's picture comes from, and so how to send it.
type Kind int

// The kinds.
const (
	// Half is a one-byte code in the character's Block. If it is 80h or more, a chip that has
	// full-width characters must first be told that it is not a lead byte.
	Half Kind = iota
	Full      // two bytes, the high one first
	User      // Code is a slot, for which the driver knows the chip's code
)

// Char is one character of a line.
type Char struct {
	Kind  Kind
	Code  uint16
	Block int // an index of Font.Blocks; it changes only where a character needs that
	Cells int // 1 for half width, 2 for full width
}

// Glyph is a picture for a driver to load before it sends the text.
type Glyph struct {
	Slot int
	// Columns is a byte for each row of the left 8 dots, and after them, in a
	// full-width glyph, of the right 8.
	Columns []byte
}

// encoder finds the characters of one message.
type encoder struct {
	chip   string
	font   Font
	user   map[rune]Char
	glyphs []Glyph
	block  int
}

// assignSlots gives slots to the glyphs that m's text uses, the full-width ones first.
func (e *encoder) assignSlots(m *chips.Message) error {
	e.user = map[rune]Char{}
	slot := 0
	for cells := 2; cells > 0; cells-- {
		for _, r := range m.Text {
			b, defined := m.Glyphs[r]
			if _, done := e.user[r]; !defined || done {
				continue
			}
			if err := e.checkGlyph(r, b); err != nil {
				return err
			}
			if b.Width != cells*cellWidth {
				continue
			}
			e.user[r] = Char{Kind: User, Code: uint16(slot), Cells: cells}
			e.glyphs = append(e.glyphs, Glyph{slot, columns(b)})
			room := "half-width user glyphs, or half as many full-width ones"
			if e.font.WideSlots {
				room = "user glyphs"
				slot++
			} else {
				slot += cells
			}
			if slot > e.font.Slots {
				return chips.Refusef("the %s has room for %d %s, and none for %q", e.chip, e.font.Slots, room, r)
			}
		}
	}
	return nil
}

func (e *encoder) checkGlyph(r rune, b *chips.Bitmap) error {
	h := e.font.Height
	switch {
	case b == nil:
		return chips.Refusef("the glyph for %q has no picture", r)
	case e.font.WideSlots && (b.Width != 2*cellWidth || b.Height != h):
		return chips.Refusef("the glyph for %q is %dx%d, and the %s takes only 16x%d", r, b.Width, b.Height, e.chip, h)
	case b.Width != cellWidth && b.Width != 2*cellWidth || b.Height != h:
		return chips.Refusef("the glyph for %q is %dx%d, and the %s takes 8x%d or 16x%d", r, b.Width, b.Height, e.chip, h, h)
	case b.Stride != b.Width/8 || len(b.Pix) != b.Stride*h:
		return chips.Refusef("the glyph for %q has %d bytes in rows of %d, which is not %dx%d dots", r, len(b.Pix), b.Stride, b.Width, h)
	}
	return nil
}

func columns(b *chips.Bitmap) []byte {
	out := make([]byte, len(b.Pix))
	for i, dots := range b.Pix {
		out[i%b.Stride*b.Height+i/b.Stride] = dots
	}
	return out
}

// find prefers a user glyph, then the block in use, then any other, and last a
// full-width character.
func (e *encoder) find(r rune) (Char, error) {
	if unicode.IsControl(r) {
		return Char{}, chips.Refusef("the text holds the control character %U; only a newline is allowed", r)
	}
	if c, ok := e.user[r]; ok {
		c.Block = e.block
		return c, nil
	}
	for i := range e.font.Blocks {
		block := (e.block + i) % len(e.font.Blocks)
		if code, ok := e.font.Blocks[block](r); ok {
			e.block = block
			return Char{Kind: Half, Code: uint16(code), Block: block, Cells: 1}, nil
		}
	}
	if e.font.Full != nil {
		if code, ok := e.font.Full(r); ok {
			return Char{Kind: Full, Code: code, Block: e.block, Cells: 2}, nil
		}
	}
	return Char{}, chips.Refusef("the font ROM of the %s has no %q (%U)", e.chip, r, r)
}

// space returns the ROM's space, even if the message has a glyph for it.
func (e *encoder) space() Char {
	code, ok := e.font.Blocks[e.block](' ')
	if !ok {
		e.block = 0
		code, _ = e.font.Blocks[0](' ')
	}
	return Char{Kind: Half, Code: uint16(code), Block: e.block, Cells: 1}
}
