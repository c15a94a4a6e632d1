package mono

import (
	"image"
	"math/bits"
	"slices"
)

// A console that is drawn in another driver's framebuffer has text that no threshold or dither
// can keep readable, such as blue on black. This file recognises such text.

const (
	notConsole = 0x40
	cell       = 8
	// lastColumnVotes is the extra weight of a pixel in a cell's last column, in the vote for
	// the background colour. A bold glyph can fill most of its cell, but leaves that column
	// free.
	lastColumnVotes = 4
)

// consoleLevel returns the i'th channel's part of a colour code, for a value v from 0 to top,
// or notConsole. It allows for rounding in either direction, since drivers differ in how they
// shorten a channel.
func consoleLevel(v, top, i int) uint8 {
	level := (3*v + top/2) / top
	if deviation := 3*v - level*top; deviation <= -3 || deviation >= 3 {
		return notConsole
	}
	return uint8(level << (2 * i))
}

// consoleCodes has a bit for each of the eight dim colours, whose levels are 0 or
// 2, and the eight bright ones, whose levels are 1 or 3. Brown stands in for dim
// yellow.
const consoleCodes uint64 = 1<<0b00_00_00 | 1<<0b00_00_10 | 1<<0b00_10_00 | 1<<0b00_01_10 |
	1<<0b10_00_00 | 1<<0b10_00_10 | 1<<0b10_10_00 | 1<<0b10_10_10 |
	1<<0b01_01_01 | 1<<0b01_01_11 | 1<<0b01_11_01 | 1<<0b01_11_11 |
	1<<0b11_01_01 | 1<<0b11_01_11 | 1<<0b11_11_01 | 1<<0b11_11_11

// grayCodes has a bit for the codes of black, white and the two grays.
const grayCodes uint64 = 1<<0b00_00_00 | 1<<0b01_01_01 | 1<<0b10_10_10 | 1<<0b11_11_11

func consoleLuma(code uint8) int {
	return grayStep * (int(code&3)*redWeight + int(code>>2&3)*greenWeight + int(code>>4&3)*blueWeight) >> 8
}

// consoleCode returns the code of a colour 0xRRGGBB, or notConsole. steps is the quantisation
// step of each of the source's channels.
func consoleCode(colour uint32, steps [3]int) (code uint8) {
	for i, step := range steps {
		v := int(colour >> (16 - 8*i) & 0xff)
		level := (v + grayStep/2) * 3 >> 8
		if deviation := v - level*grayStep; deviation <= -step || deviation >= step {
			return notConsole
		}
		code |= uint8(level << (2 * i))
	}
	if consoleCodes>>code&1 == 0 {
		return notConsole
	}
	return code
}

// consoleShade returns the brightness, from 0 to 3, of a colour in a cell whose set of colours
// is present. The background becomes black or white, and every other colour becomes the
// opposite. On a glass with four grays, a cell of only grays is shown as it is.
func consoleShade(code, background uint8, present uint64, threshold int, gray bool) uint8 {
	switch {
	case gray && present&^grayCodes == 0:
		return code & 3
	case (code == background) == (consoleLuma(background) >= threshold):
		return 3
	}
	return 0
}

// console tracks which colours the shown part of an unscaled frame holds.
type console struct {
	from       image.Rectangle
	top        int // the row of the view that shows the first row of from
	threshold  int
	gray       bool
	codes      []uint8 // for each pixel; valid in rows that are not nonConsole
	nonConsole []bool  // for each row: it has a colour that the console lacks
	band       int     // the first row of the band of cells in drawn, or -1
	drawn      []byte  // the brightness of each pixel in that band
}

func newConsole(l layout, threshold int, gray bool) *console {
	size := l.from.Size()
	return &console{
		from: l.from, top: l.to.Min.Y, threshold: threshold, gray: gray,
		codes: make([]uint8, size.X*size.Y), nonConsole: make([]bool, size.Y), drawn: make([]byte, size.X*cell),
	}
}

func (c *console) row(y int) []uint8 { return c.codes[y*c.from.Dx():][:c.from.Dx()] }

// cellSpan returns the part of the range 0 to n that lies in the same cell as i. origin is the
// position of 0 in the frame.
func cellSpan(i, origin, n int) (start, end int) {
	start = i - (origin+i)%cell
	return max(start, 0), min(start+cell, n)
}

// update reads the rows of pix that are stale in the view, and reports whether all that is
// shown could be a console. If so, it extends the stale rows to whole cells.
func (c *console) update(d *decoder, pix []byte, stale []bool) bool {
	stale = stale[c.top:][:len(c.nonConsole)]
	c.band = -1
	for y := range stale {
		if stale[y] {
			c.nonConsole[y] = !d.consoleColours(c.row(y), pix[y*c.from.Dx()*d.size:])
		}
	}
	if slices.Contains(c.nonConsole, true) {
		return false
	}
	for y := 0; y < len(stale); {
		_, end := cellSpan(y, c.from.Min.Y, len(stale))
		changed := slices.Contains(stale[y:end], true)
		for ; y < end; y++ {
			stale[y] = changed
		}
	}
	return true
}

// luma fills dst with row y as text.
func (c *console) luma(dst []byte, y int) {
	top, bottom := cellSpan(y, c.from.Min.Y, c.from.Dy())
	for x := 0; x < len(dst) && c.band != top; {
		_, end := cellSpan(x, c.from.Min.X, len(dst))
		c.draw(image.Rectangle{image.Pt(x, top), image.Pt(end, bottom)})
		x = end
	}
	c.band = top
	copy(dst, c.drawn[(y-top)*len(dst):])
}

// draw puts a cell into drawn.
func (c *console) draw(area image.Rectangle) {
	var shades [notConsole]uint8
	background, present := c.findBackground(area)
	for set := present; set != 0; set &= set - 1 {
		code := uint8(bits.TrailingZeros64(set))
		shades[code] = grayStep * consoleShade(code, background, present, c.threshold, c.gray)
	}
	for y := area.Min.Y; y < area.Max.Y; y++ {
		codes := c.row(y)[area.Min.X:area.Max.X]
		dst := c.drawn[(y-area.Min.Y)*c.from.Dx()+area.Min.X:][:len(codes)]
		for x, code := range codes {
			dst[x] = shades[code%notConsole]
		}
	}
}

// findBackground returns the commonest colour of a cell, and the set of all its colours. A
// wrong guess changes nothing where one colour is dark and the other bright.
func (c *console) findBackground(area image.Rectangle) (background uint8, present uint64) {
	var votes [notConsole]uint8
	for y := area.Min.Y; y < area.Max.Y; y++ {
		codes := c.row(y)[area.Min.X:area.Max.X]
		for _, code := range codes {
			votes[code%notConsole]++
			present |= 1 << (code % notConsole)
		}
		votes[codes[len(codes)-1]] += lastColumnVotes
	}
	for set := present; set != 0; set &= set - 1 {
		if code := uint8(bits.TrailingZeros64(set)); votes[code] > votes[background] {
			background = code
		}
	}
	return background, present
}
