package pattern

import (
	"image"

	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"

	"raiofb/chips"
	"raiofb/internal/mono"
)

// Shades of a dot.
const off, on = 0, 3

// A character's cell.
const cellWidth, cellHeight = 7, 13

// A canvas is the glass as its viewer sees it.
type canvas struct {
	*chips.Bitmap
	size    image.Point
	toGlass func(image.Point) image.Point
}

func newCanvas(o mono.Options) canvas {
	c := canvas{chips.NewBitmap(o.Width, o.Height), o.View(), o.ToGlass}
	if o.Gray {
		c.Bitmap = chips.NewGrayBitmap(o.Width, o.Height)
	}
	return c
}

func (c canvas) set(x, y, level int) {
	p := c.toGlass(image.Pt(x, y))
	c.SetLevel(p.X, p.Y, level)
}

// paint gives each dot of r the level that shade returns for it.
func (c canvas) paint(r image.Rectangle, shade func(x, y int) int) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			c.set(x, y, shade(x, y))
		}
	}
}

func (c canvas) fill(r image.Rectangle, level int) { c.paint(r, func(int, int) int { return level }) }

func (c canvas) bounds() image.Rectangle { return image.Rectangle{Max: c.size} }

// label writes text on a blank background in the middle of r, if it fits there.
func (c canvas) label(r image.Rectangle, text string) {
	size := image.Pt(cellWidth*len(text)+1, cellHeight)
	if size.X > r.Dx() || size.Y > r.Dy() {
		return
	}
	at := r.Min.Add(r.Size().Sub(size).Div(2))
	c.fill(image.Rectangle{at, at.Add(size)}, off)
	face := basicfont.Face7x13
	for i, char := range text {
		box, mask, from, _, _ := face.Glyph(fixed.P(at.X+1+cellWidth*i, at.Y+face.Ascent), char)
		c.paint(box, func(x, y int) int {
			_, _, _, alpha := mask.At(from.X+x-box.Min.X, from.Y+y-box.Min.Y).RGBA()
			return onIf(alpha != 0)
		})
	}
}

func onIf(lit bool) int {
	if lit {
		return on
	}
	return off
}
