package mono

import (
	"image"
	"math/bits"

	"raiofb/internal/legible"
)

// Each character of a console can have its own two colours, and its strokes can touch a
// neighbour whose background has their colour. Only the console's grid of cells tells them
// apart. So a cell is drawn here, and not by package legible, if it and the eight around it
// could all be characters, and have more than two colours among them.

// character is what a cell holds.
type character struct {
	codes      uint64 // a bit for each of its colours; 0 if it cannot be a character
	background uint8
}

// cells finds and draws the characters in a picture.
type cells struct {
	picture   *legible.Picture
	size      image.Point
	shown     image.Rectangle // the part of the view that has pixels
	origin    image.Point     // of the first cell, which may start outside shown
	grid      image.Rectangle
	steps     [3]int
	threshold int
	gray      bool

	characters []character
	// Each of these has a bit for each dot, 32 to a word. drawn says that the dot is in a cell
	// that is drawn here, and high and low are the bits of its darkness.
	drawn, high, low []uint32
	stride           int
}

func newCells(o Options, s source, picture *legible.Picture, threshold int) *cells {
	c := &cells{
		picture: picture, size: o.Cell, shown: s.layout.to, steps: s.decoder.steps(), threshold: threshold, gray: o.Gray,
		origin: s.layout.to.Min.Sub(s.layout.from.Min.Mod(image.Rectangle{Max: o.Cell})),
		stride: (o.View().X + 31) / 32,
	}
	c.grid = c.cellsIn(c.shown)
	c.characters = make([]character, c.grid.Dx()*c.grid.Dy())
	words := c.stride * o.View().Y
	c.drawn = make([]uint32, words)
	c.high = make([]uint32, words)
	c.low = make([]uint32, words)
	return c
}

// cellsIn returns the cells that overlap an area of pixels.
func (c *cells) cellsIn(area image.Rectangle) image.Rectangle {
	area = area.Sub(c.origin)
	end := area.Max.Add(c.size).Sub(image.Pt(1, 1))
	return image.Rect(area.Min.X/c.size.X, area.Min.Y/c.size.Y, end.X/c.size.X, end.Y/c.size.Y)
}

func (c *cells) pixelsOf(x, y int) image.Rectangle {
	corner := c.origin.Add(image.Pt(x*c.size.X, y*c.size.Y))
	return image.Rectangle{corner, corner.Add(c.size)}.Intersect(c.shown)
}

func (c *cells) at(x, y int) *character { return &c.characters[y*c.grid.Dx()+x] }

// update redraws the cells after the pixels in an area have changed, and returns where dots may
// have changed.
func (c *cells) update(area image.Rectangle) (redrawn image.Rectangle) {
	area = area.Intersect(c.shown)
	if area.Empty() {
		return area
	}
	changed := c.cellsIn(area)
	for y := changed.Min.Y; y < changed.Max.Y; y++ {
		for x := changed.Min.X; x < changed.Max.X; x++ {
			*c.at(x, y) = c.read(c.pixelsOf(x, y))
		}
	}
	changed = changed.Inset(-1).Intersect(c.grid)
	for y := changed.Min.Y; y < changed.Max.Y; y++ {
		for x := changed.Min.X; x < changed.Max.X; x++ {
			pixels := c.pixelsOf(x, y)
			isText := c.isInText(x, y)
			if word, bit := c.bitOf(pixels.Min.X, pixels.Min.Y); isText || c.drawn[word]&bit != 0 {
				c.draw(pixels, *c.at(x, y), isText)
				redrawn = redrawn.Union(pixels)
			}
		}
	}
	return redrawn
}

// read returns the character in a cell. The commoner of its two colours is taken as the
// background.
func (c *cells) read(area image.Rectangle) character {
	first := c.picture.Row(area.Min.Y)[area.Min.X]
	second := first
	firstCode := consoleCode(first, c.steps)
	if firstCode == notConsole {
		return character{}
	}
	secondVotes := 0
	for y := area.Min.Y; y < area.Max.Y; y++ {
		row := c.picture.Row(y)[area.Min.X:area.Max.X]
		for x, pixel := range row {
			switch {
			case (pixel^first)<<8 == 0:
				continue
			case second == first:
				second = pixel
			case (pixel^second)<<8 != 0:
				return character{}
			}
			secondVotes++
			if x == len(row)-1 {
				secondVotes += lastColumnVotes
			}
		}
	}
	secondCode := consoleCode(second, c.steps)
	if secondCode == notConsole {
		return character{}
	}
	found := character{codes: 1<<firstCode | 1<<secondCode, background: firstCode}
	if 2*secondVotes > (area.Dx()+lastColumnVotes)*area.Dy() {
		found.background = secondCode
	}
	return found
}

func (c *cells) isInText(x, y int) bool {
	if c.at(x, y).codes == 0 {
		return false
	}
	var codes uint64
	around := image.Rect(x-1, y-1, x+2, y+2).Intersect(c.grid)
	for y := around.Min.Y; y < around.Max.Y; y++ {
		for x := around.Min.X; x < around.Max.X; x++ {
			if c.at(x, y).codes == 0 {
				return false
			}
			codes |= c.at(x, y).codes
		}
	}
	return bits.OnesCount64(codes) > 2
}

func (c *cells) bitOf(x, y int) (word int, bit uint32) {
	return y*c.stride + x>>5, 1 << 31 >> (x & 31)
}

// draw draws a cell if it is text. Otherwise it clears the cell in drawn, so that the picture's
// dots show.
func (c *cells) draw(area image.Rectangle, cell character, isText bool) {
	var last uint32
	var darkness uint8
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for i, pixel := range c.picture.Row(y)[area.Min.X:area.Max.X] {
			if isText && (i == 0 || pixel != last) {
				last = pixel
				darkness = 3 - consoleShade(consoleCode(pixel, c.steps), cell.background, cell.codes, c.threshold, c.gray)
			}
			word, bit := c.bitOf(area.Min.X+i, y)
			setBit(&c.drawn[word], bit, isText)
			setBit(&c.high[word], bit, darkness&2 != 0)
			setBit(&c.low[word], bit, darkness&1 != 0)
		}
	}
}

func setBit(word *uint32, bit uint32, on bool) {
	*word &^= bit
	if on {
		*word |= bit
	}
}

// overlay replaces the dots of row y that lie in drawn cells. from is c.high or c.low.
func (c *cells) overlay(dots, from []uint32, y int) {
	for i, drawn := range c.drawn[y*c.stride:][:len(dots)] {
		dots[i] = dots[i]&^drawn | from[y*c.stride+i]
	}
}
