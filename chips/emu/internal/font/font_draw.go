package font

import (
	"image"
	"strings"
	"unicode"

	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/font/inconsolata"
	"golang.org/x/image/math/fixed"
)

// lookalikes are drawn as their codes in hex, because the face draws them like other
// characters: the soft hyphen like a hyphen, and D with a stroke like the letter eth.
const lookalikes = "\u00adĐ"

// faceDots lists the dots of a character, or none if the face lacks it.
func faceDots(face *basicfont.Face, r rune) (dots []image.Point) {
	const minAlpha = 0x6000 // of 0xffff; thin strokes of a smoothed face are faint
	box, mask, origin, _, ok := face.Glyph(fixed.Point26_6{}, r)
	if !ok {
		return nil
	}
	for y := range min(box.Dy(), 16) {
		for x := range min(box.Dx(), 8) {
			if _, _, _, alpha := mask.At(origin.X+x, origin.Y+y).RGBA(); alpha >= minAlpha {
				dots = append(dots, image.Pt(x, y))
			}
		}
	}
	return dots
}

// DrawSmall shrinks ASCII from 6x13 to 5x7 by merging rows and columns, after
// raising any descender onto the baseline. Any other character is a box that
// holds its 16 bits.
func DrawSmall(r rune) Glyph {
	g := Glyph{Width: 8, Height: 8}
	switch {
	case unicode.IsSpace(r):
	case r == '!': // shrinking would close its gap
		g.Rows = [16]uint16{0x2000, 0x2000, 0x2000, 0x2000, 0x2000, 0, 0x2000}
	case r > ' ' && r <= '~':
		column := [6]int{0, 1, 2, 2, 3, 4}
		row := [11]int{0, 0, 0, 1, 1, 2, 3, 4, 5, 5, 6}
		dots := faceDots(basicfont.Face7x13, r)
		raise := max(dots[len(dots)-1].Y-(len(row)-1), 0)
		for _, d := range dots {
			g.set(column[d.X], row[max(d.Y-raise, 0)])
		}
	default:
		g.Rows[1], g.Rows[6] = 0xfc00, 0xfc00
		for i := range 4 {
			g.Rows[2+i] = 0x8400 | uint16(r>>(12-4*i)&15)<<11
		}
	}
	return g
}

// drawHalf takes a character from one of two faces, or draws its code in hex.
func drawHalf(r rune) Glyph {
	g := Glyph{Width: 8, Height: 16}
	if unicode.IsSpace(r) {
		return g
	}
	face, offset := inconsolata.Regular8x16, image.Point{}
	if r <= '~' {
		face, offset = basicfont.Face7x13, image.Pt(1, 2)
	}
	dots := faceDots(face, r)
	if len(dots) == 0 || strings.ContainsRune(lookalikes, r) {
		g.drawHex(uint16(r), 0, 3, 4)
		return g
	}
	for _, d := range dots {
		g.set(d.X+offset.X, d.Y+offset.Y)
	}
	return g
}

// drawFull draws a character's code in hex, in a box.
func drawFull(r rune) Glyph {
	if unicode.IsSpace(r) {
		return Glyph{Width: 16, Height: 16}
	}
	return CodeBox(uint16(r))
}

// CodeBox returns a 16x16 glyph that shows a code in hex, in a box.
func CodeBox(code uint16) Glyph {
	g := Glyph{Width: 16, Height: 16}
	g.Rows[0], g.Rows[14] = 0xfffe, 0xfffe
	for y := 1; y < 14; y++ {
		g.Rows[y] = 0x8002
	}
	g.drawHex(code, 3, 2, 6)
	return g
}

// hexDigits are 3x5 dots each, with one octal digit for each row.
var hexDigits = [16]uint16{
	0o75557, 0o26227, 0o71747, 0o71717, 0o55711, 0o74717, 0o74757, 0o71122,
	0o75757, 0o75717, 0o25755, 0o65656, 0o34443, 0o65556, 0o74647, 0o74644,
}

// drawHex writes four hex digits in two rows, from left and top, pitch dots apart.
func (g *Glyph) drawHex(code uint16, left, top, pitch int) {
	for i := range 4 {
		digit := hexDigits[code>>(12-4*i)&15]
		for y := range 5 {
			g.Rows[top+i/2*6+y] |= digit >> (12 - 3*y) & 7 << (13 - left - i%2*pitch)
		}
	}
}
