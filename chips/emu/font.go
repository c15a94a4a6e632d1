package emu

import (
	"image"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"raiofb/chips/emu/internal/core"
)

// RAiO's font ROMs cannot be had. A code is decoded to the character that it
// stands for, and that character gets a stand-in that no other has.

// A glyph is a character's dots, with bit 15 of each row leftmost.
type glyph struct {
	width, height int
	rows          [16]uint16
}

// A fontBlock is one of the ROM's tables of 256 half-width characters.
type fontBlock int

const (
	latin1   fontBlock = 0 // to 3: ISO 8859-1 to -4
	ownBlock fontBlock = 4 // to 7: RAiO's own tables, of which only the first has ASCII
	blocks             = 8
)

// character decodes a code. One that is no known character gets a rune of its
// own in the private use area.
func (b fontBlock) character(code byte) rune {
	r := utf8.RuneError
	switch {
	case b < ownBlock:
		r = [...]*charmap.Charmap{charmap.ISO8859_1, charmap.ISO8859_2, charmap.ISO8859_3, charmap.ISO8859_4}[b].DecodeByte(code)
	case b == ownBlock && code < utf8.RuneSelf:
		r = rune(code)
	}
	if r == utf8.RuneError || unicode.IsControl(r) {
		return 0xe000 | rune(b)<<8 | rune(code)
	}
	return r
}

func tabulate(draw func(rune) glyph) func() *[blocks][256]glyph {
	return sync.OnceValue(func() *[blocks][256]glyph {
		var table [blocks][256]glyph
		for b := range table {
			for code := range table[b] {
				table[b][code] = draw(fontBlock(b).character(byte(code)))
			}
		}
		return &table
	})
}

var smallFont, halfFont = tabulate(drawSmall), tabulate(drawHalf)

// smallGlyph returns the 8x8 glyph of a code.
func smallGlyph(b fontBlock, code byte) glyph { return smallFont()[b][code] }

// halfGlyph returns the 8x16 glyph of a code.
func halfGlyph(b fontBlock, code byte) glyph { return halfFont()[b][code] }

// fullGlyph returns the 16x16 glyph of a code in the GB ROM or the Big5 ROM, and
// whether the ROM has one. If not, the glyph is the code in white on black.
func fullGlyph(gb bool, code uint16) (g glyph, ok bool) {
	high, low := byte(code>>8), byte(code)
	var set encoding.Encoding
	switch {
	case high < 0xa1:
	case gb && low >= 0xa1: // GB 2312, without GBK's additions
		set = simplifiedchinese.GBK
	case !gb && high <= 0xf9: // without Hong Kong's additions
		set = traditionalchinese.Big5
	}
	if set != nil {
		text, err := set.NewDecoder().Bytes([]byte{high, low})
		if r, n := utf8.DecodeRune(text); err == nil && n == len(text) && r < utf8.RuneError {
			return drawFull(r), true
		}
	}
	g = codeBox(code)
	for y := range g.rows {
		g.rows[y] = ^g.rows[y]
	}
	return g, false
}

// glyphImage returns the picture of a character at one of the three sizes, or nil.
func glyphImage(r rune, width, height int) *image.Gray {
	var g glyph
	switch image.Pt(width, height) {
	case image.Pt(8, 8):
		g = drawSmall(r)
	case image.Pt(8, 16):
		g = drawHalf(r)
	case image.Pt(16, 16):
		g = drawFull(r)
	default:
		return nil
	}
	picture := image.NewGray(image.Rect(0, 0, width, height))
	for i := range picture.Pix {
		if !g.dot(i%width, i/width) {
			picture.Pix[i] = core.DotOff
		}
	}
	return picture
}

func (g *glyph) dot(x, y int) bool { return g.rows[y]&(0x8000>>x) != 0 }
func (g *glyph) set(x, y int)      { g.rows[y] |= 0x8000 >> x }

// bits returns eight dots of a row: the left ones for column 0, the right for 1.
func (g *glyph) bits(column, y int) byte { return byte(g.rows[y] >> (8 - 8*column)) }

// embolden repeats each dot one place to its right.
func (g *glyph) embolden() {
	for y, row := range g.rows {
		g.rows[y] = (row | row>>1) &^ (0xffff >> g.width)
	}
}
