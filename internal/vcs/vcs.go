// Package vcs draws a virtual terminal from its cells, as vcs(4) gives them.
// Like the kernel module's console, it draws in pure black and white.
package vcs

import (
	"encoding/binary"
	"fmt"
	"image"
)

const (
	// header is the number of bytes before the cells: rows, columns and the cursor's
	// position.
	header = 4
	// GlyphRows is the rows that each glyph of a Font has room for.
	GlyphRows = 32
	// white is a row of a glyph with every pixel set.
	white = ^uint32(0)
)

// Font is a terminal's font, as KD_FONT_OP_GET gives it.
type Font struct {
	Width, Height int
	Count         int // 256 or 512
	Glyphs        []byte
}

// Palette holds red, green and blue of the 16 colours, as GIO_CMAP gives them.
type Palette [16][3]uint8

// Page is the pixels of a framebuffer, in which white is all ones and black all zeros.
type Page struct {
	Pix               []byte
	Size              image.Point
	Stride, PixelSize int // in bytes
}

// Draw fills a page with a terminal, given the contents of its /dev/vcsaN. It draws no cursor.
func Draw(p Page, terminal []byte, font Font, palette *Palette) error {
	if len(terminal) < header || len(terminal) != header+2*int(terminal[0])*int(terminal[1]) {
		return fmt.Errorf("%d bytes are no terminal of up to 255 by 255 characters", len(terminal))
	}
	rows, columns := int(terminal[0]), int(terminal[1])
	clear(p.Pix)
	for row := range min(rows, p.Size.Y/font.Height) {
		for column := range min(columns, p.Size.X/font.Width) {
			cell := binary.NativeEndian.Uint16(terminal[header+2*(row*columns+column):])
			glyph, foreground, background := font.split(cell)
			paper, ink := palette.shades(foreground, background)
			p.drawGlyph(image.Pt(column*font.Width, row*font.Height), font, glyph, paper, ink)
		}
	}
	return nil
}

// split takes a cell apart. A font of 512 glyphs takes one bit from the colours.
func (f Font) split(cell uint16) (glyph int, foreground, background uint16) {
	if f.Count > 256 {
		return int(cell & 0x1ff), cell >> 9 & 15, cell >> 13
	}
	return int(cell & 0xff), cell >> 8 & 15, cell >> 12
}

// shades makes a background white if its luma is at least half, and text the opposite.
func (p *Palette) shades(foreground, background uint16) (paper, ink uint32) {
	back := p.colour(background)
	if 299*int(back[0])+587*int(back[1])+114*int(back[2]) >= 500*255 {
		paper = white
	}
	if p.colour(foreground) == back {
		return paper, paper
	}
	return paper, ^paper
}

// colour looks up a cell's colour. It swaps bits 0 and 2 of the index, because a cell has
// blue in bit 0 and the palette has red there.
func (p *Palette) colour(index uint16) [3]uint8 {
	return p[index&0b1010|index>>2&1|index&1<<2]
}

// drawGlyph sets the white pixels of a cell, on a page that starts black.
func (p Page) drawGlyph(at image.Point, font Font, glyph int, paper, ink uint32) {
	pitch := (font.Width + 7) / 8
	inCell := ^(white >> font.Width)
	for y := range font.Height {
		var row uint32 // with the leftmost pixel highest
		for i, part := range font.Glyphs[(glyph*GlyphRows+y)*pitch:][:pitch] {
			row |= uint32(part) << (24 - 8*i)
		}
		offset := (at.Y+y)*p.Stride + at.X*p.PixelSize
		for lit := (row&ink | ^row&paper) & inCell; lit != 0; lit <<= 1 {
			if lit>>31 != 0 {
				pixel := p.Pix[offset:][:p.PixelSize]
				for i := range pixel {
					pixel[i] = 0xff
				}
			}
			offset += p.PixelSize
		}
	}
}
