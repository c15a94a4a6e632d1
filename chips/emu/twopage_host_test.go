package emu_test

import (
	"image"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// A twoPageHost is a host that speaks the protocol of an RA8806 or of an RA8803.
type twoPageHost struct {
	host
	isRA8803 bool // or an RA8822
}

// blankTwoPage returns a chip in graphics mode, with both pages clear, that shows
// and accesses the first. Its clock is 8 MHz unless c says otherwise.
func blankTwoPage(t testing.TB, c emu.Config) twoPageHost {
	t.Helper()
	if c.Clock == 0 {
		c.Clock = 8e6
	}
	p := twoPageHost{powerOn(t, c), c.Chip == "ra8803" || c.Chip == "ra8822"}
	p.Wait(30 * ms)
	if p.isRA8803 {
		p.set(0x00, 0xc1, 0x01, 0x42, 0x03, 0x81, 0x10, 0x28, 0x11, 0x00, 0xf0, pick[byte](c.GB, 0x90, 0xa0))
	} else {
		p.set(0xf0, 0x80)
	}
	if c.Chip == "ra8822" {
		p.set(0x20, 0x1d, 0x21, 0x1d, 0x30, 0x9f, 0x31, 0x9f)
	}
	p.layers(0x13)
	p.fill(0)
	p.layers(0x11)
	p.control(0x04)
	p.interrupted()
	return p
}

// onBothTwoPageChips runs a test on a chip of each command set.
func onBothTwoPageChips(t *testing.T, c emu.Config, test func(t *testing.T, p twoPageHost)) {
	for _, c.Chip = range []string{"ra8806", "ra8803"} {
		t.Run(c.Chip, func(t *testing.T) {
			p := blankTwoPage(t, c)
			test(t, p)
			p.wantKinds()
		})
	}
}

// set writes registers, given as pairs of an index and a value.
func (p twoPageHost) set(pairs ...byte) {
	if p.isRA8803 {
		p.write(0, pairs...)
		return
	}
	for i := 0; i < len(pairs); i += 2 {
		p.send(pairs[i], pairs[i+1])
	}
}

func (p twoPageHost) get(index byte) byte {
	p.write(pick(p.isRA8803, gpio.RS, 0), index)
	return p.read(0)
}

// control, cursorBits and layers write WLCR, WCCR and MAMR, with the bits in the RA8806's sense.
func (p twoPageHost) control(b byte)    { p.set(0x00, pick(p.isRA8803, b, b^0xc1)) }
func (p twoPageHost) cursorBits(b byte) { p.set(0x10, pick(p.isRA8803, b, b^0x28)) }
func (p twoPageHost) layers(b byte)     { p.set(0x12, pick(p.isRA8803, b, b^0x80)) }
func (p twoPageHost) at(x, y byte)      { p.set(0x60, x, 0x70, y) }

func (p twoPageHost) fill(pattern byte) {
	p.set(0xe0, pattern, 0xf0, p.get(0xf0)|0x08)
	p.Wait(3 * ms)
}

func (p twoPageHost) put(data ...byte) {
	if p.isRA8803 {
		p.write(gpio.RS, data...)
	} else {
		p.send(0xb0, data...)
	}
}

// print writes codes in text mode, with time for the largest character after each byte.
func (p twoPageHost) print(codes string) {
	p.control(0x0c)
	for _, b := range []byte(codes) {
		p.put(b)
		p.Wait(150 * us)
	}
}

// waitFrames waits for n frames. An extra half keeps a test away from the frame boundary.
func (p twoPageHost) waitFrames(n float64) {
	p.Wait(time.Duration(n / p.Stats().FrameRate * float64(time.Second)))
}

// A placedGlyph is a character where a test expects it.
type placedGlyph struct {
	r      rune
	x, y   int // in dots
	wide   bool
	sx, sy int // the scale, less 1
}

// glassWith returns the glass that has these characters on it.
func glassWith(glyphs ...placedGlyph) dots {
	d := dots{}
	for _, s := range glyphs {
		g := emu.Glyph(s.r, pick(s.wide, 8, 16), 16)
		for y := range 16 * (s.sy + 1) {
			for x := range g.Rect.Dx() * (s.sx + 1) {
				if g.GrayAt(x/(s.sx+1), y/(s.sy+1)).Y == 0 {
					d.switchOn(s.x+x, s.y+y)
				}
			}
		}
	}
	return d
}

func (d dots) switchOn(x, y int) { d[image.Pt(x/8, y)] |= 0x80 >> (x % 8) }

// moved returns the picture with each dot taken to another place.
func (d dots) moved(to func(x, y int) (int, int)) dots {
	next := dots{}
	for at, b := range d {
		for bit := range 8 {
			if b&(0x80>>bit) != 0 {
				next.switchOn(to(at.X*8+bit, at.Y))
			}
		}
	}
	return next
}

// flipped inverts some bits in each byte of an area, in bytes and rows.
func (d dots) flipped(area image.Rectangle, bits byte) dots {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			d[image.Pt(x, y)] ^= bits
		}
	}
	return d
}

// columns returns the glass that has data in columns of 16 bytes, from x and y.
func columns(x, y int, data []byte) dots {
	d := dots{}
	for i, b := range data {
		d[image.Pt(x+i/16, y+i%16)] = b
	}
	return d
}

func (p twoPageHost) wantShades(x, y int, shades ...byte) {
	p.t.Helper()
	g := p.Glass()
	want(p.t, "shades", string(g.Pix[g.PixOffset(x, y):][:len(shades)]), string(shades))
}
