// Package font stands in for RAiO's font ROMs, whose contents are not available. A code is
// decoded to the character that it stands for, and that character gets a glyph that no
// other has.
package font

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

// A Glyph is a character's dots, with bit 15 of each row leftmost.
type Glyph struct {
	Width, Height int
	Rows          [16]uint16
}

// A Block is one of the ROM's tables of 256 half-width characters.
type Block int

// The first block of each kind.
const (
	Latin1      Block = 0 // to 3: ISO 8859-1 to -4
	VendorBlock Block = 4 // to 7: RAiO's own tables, of which only the first has ASCII
	blockCount        = 8
)

// character decodes a code. One that is no known character gets a rune of its
// own in the private use area.
func (b Block) character(code byte) rune {
	r := utf8.RuneError
	switch {
	case b < VendorBlock:
		r = [...]*charmap.Charmap{charmap.ISO8859_1, charmap.ISO8859_2, charmap.ISO8859_3, charmap.ISO8859_4}[b].DecodeByte(code)
	case b == VendorBlock && code < utf8.RuneSelf:
		r = rune(code)
	}
	if r == utf8.RuneError || unicode.IsControl(r) {
		return 0xe000 | rune(b)<<8 | rune(code)
	}
	return r
}

func tabulate(draw func(rune) Glyph) func() *[blockCount][256]Glyph {
	return sync.OnceValue(func() *[blockCount][256]Glyph {
		var table [blockCount][256]Glyph
		for b := range table {
			for code := range table[b] {
				table[b][code] = draw(Block(b).character(byte(code)))
			}
		}
		return &table
	})
}

var smallFont, halfFont = tabulate(DrawSmall), tabulate(drawHalf)

// Small returns the 8x8 glyph of a code.
func Small(b Block, code byte) Glyph { return smallFont()[b][code] }

// Half returns the 8x16 glyph of a code.
func Half(b Block, code byte) Glyph { return halfFont()[b][code] }

// Full returns the 16x16 glyph of a code in the GB ROM or the Big5 ROM, and
// whether the ROM has one. If it has none, the glyph is the code's CodeBox, inverted.
func Full(gb bool, code uint16) (g Glyph, ok bool) {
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
	g = CodeBox(code)
	for y := range g.Rows {
		g.Rows[y] = ^g.Rows[y]
	}
	return g, false
}

// Image returns the picture of a character at one of the three sizes, or nil.
func Image(r rune, width, height int) *image.Gray {
	var g Glyph
	switch image.Pt(width, height) {
	case image.Pt(8, 8):
		g = DrawSmall(r)
	case image.Pt(8, 16):
		g = drawHalf(r)
	case image.Pt(16, 16):
		g = drawFull(r)
	default:
		return nil
	}
	picture := image.NewGray(image.Rect(0, 0, width, height))
	for i := range picture.Pix {
		if !g.Dot(i%width, i/width) {
			picture.Pix[i] = core.DotOff
		}
	}
	return picture
}

// Dot reports whether a dot is on.
func (g *Glyph) Dot(x, y int) bool { return g.Rows[y]&(0x8000>>x) != 0 }

func (g *Glyph) set(x, y int) { g.Rows[y] |= 0x8000 >> x }

// Bits returns eight dots of a row: the left ones for column 0, the right for 1.
func (g *Glyph) Bits(column, y int) byte { return byte(g.Rows[y] >> (8 - 8*column)) }

// Embolden repeats each dot one place to its right.
func (g *Glyph) Embolden() {
	for y, row := range g.Rows {
		g.Rows[y] = (row | row>>1) &^ (0xffff >> g.Width)
	}
}
