package emu

import (
	"encoding/binary"
	"image"
	"math/bits"
	"time"

	"raiofb/chips/emu/internal/core"
)

// Values of bits 6 to 4 of MAMR (§5-2).
const (
	dispGray   = 0
	dispDDRAM1 = 1
	dispDDRAM2 = 2
	dispBoth   = 3
	dispWide   = 6
	dispTall   = 7
)

const widestGlass = 640

func (c *twoPage) displayMode() byte { return c.reg[regMAMR] >> 4 & 7 }
func (c *twoPage) extended() bool    { return c.displayMode() >= dispWide }

func (c *twoPage) checkDisplayMode() {
	if mode := c.displayMode(); mode > dispBoth && mode < dispWide {
		c.Reportf(core.Parameter, "MAMR selects display mode %03bb, which does not exist", mode)
	}
}

// A view is what a chip's registers ask of the scan, where their bits differ
// between the chips. Areas are in the bytes and rows of a page.
type view struct {
	area             image.Rectangle // what is scanned
	scrolled         image.Rectangle
	scrollsDown      bool
	invert           bool
	mirrorX, mirrorY bool
	beat             time.Duration // of blinking
	cursor           image.Rectangle
	cursorDots       byte
	// In gray mode, a byte holds four dots if packed is set. Otherwise a dot that
	// is on in only one page has that page's level, from 0 to 3.
	packed   bool
	lowFirst bool // the leftmost of those four is in bits 1:0
	levels   [2]byte
}

// beat is the time of a step of a scroll, and of each half of a blink (§5-2, BTMR).
func (c *twoPage) beat(frameClocks int64) time.Duration {
	return c.Clocks(frameClocks) * time.Duration(max(c.reg[regBTMR], 1))
}

// underline returns the place of a cursor under a character (§6-12-4).
func (c *twoPage) underline(bytes int) image.Rectangle {
	return image.Rect(0, glyphRows-1-int(c.reg[regCHWI]>>4), bytes, glyphRows).Add(c.cursor())
}

// A scroller counts steps without an alarm.
type scroller struct {
	steps       int64 // until since
	since, beat time.Duration
	way         int64 // 1 for right or down, -1 for left or up, 0 while it is held
}

func (s *scroller) at(now time.Duration) int64 {
	if s.way == 0 {
		return s.steps
	}
	return s.steps + s.way*int64((now-s.since)/s.beat)
}

func (s *scroller) run(now, beat time.Duration, way int64) {
	if beat != s.beat || way != s.way {
		*s = scroller{steps: s.at(now), since: now, beat: beat, way: way}
	}
}

// A scanLine is one row of the display window on its way to the glass.
type scanLine struct {
	pages byte        // a bit for each that is read
	row   int         // of the page, before scrolling
	addrs []int       // of its bytes, after scrolling
	at    image.Point // where the first byte starts on the glass
	step  int         // from there to the next byte
}

// scan visits each line: once, or once for each half of an extended glass (§6-13).
func (c *twoPage) scan(v *view, visit func(scanLine)) {
	size := image.Pt(v.area.Dx()*8, v.area.Dy())
	parts, second := [2]byte{c.displayMode()}, image.Point{}
	switch c.displayMode() {
	case dispGray:
		parts[0] = dispBoth
	case dispDDRAM1, dispDDRAM2, dispBoth:
	case dispWide:
		parts, second = [2]byte{dispDDRAM1, dispDDRAM2}, image.Pt(size.X, 0)
	case dispTall:
		parts, second = [2]byte{dispDDRAM1, dispDDRAM2}, image.Pt(0, size.Y)
	default:
		return
	}
	size = size.Add(second)
	steps := c.scroll.at(c.Now)
	for part, pages := range parts {
		for y := v.area.Min.Y; y < v.area.Max.Y && pages != 0; y++ {
			line := scanLine{pages, y, c.lineAddresses(v, y, steps), second.Mul(part).Add(image.Pt(0, y-v.area.Min.Y)), 8}
			if v.mirrorX { // §6-2-3
				line.at.X, line.step = size.X-8-line.at.X, -8
			}
			if v.mirrorY {
				line.at.Y = size.Y - 1 - line.at.Y
			}
			visit(line)
		}
	}
}

// lineAddresses lists the bytes that a row shows after so many steps of a scroll
// (§6-11). The list lasts until the next call.
func (c *twoPage) lineAddresses(v *view, y int, steps int64) []int {
	addrs := c.addrs[:v.area.Dx()]
	for i := range addrs {
		addrs[i] = y*c.columns + v.area.Min.X + i
	}
	s := v.scrolled.Intersect(v.area)
	if y < s.Min.Y || y >= s.Max.Y {
		return addrs
	}
	for x := s.Min.X; x < s.Max.X; x++ {
		from := image.Pt(s.Min.X+modulo(int64(x-s.Min.X)-steps, s.Dx()), y)
		if v.scrollsDown {
			from = image.Pt(x, s.Min.Y+modulo(int64(y-s.Min.Y)-steps, s.Dy()))
		}
		addrs[x-v.area.Min.X] = from.Y*c.columns + from.X
	}
	return addrs
}

// drawView draws the glass.
func (c *twoPage) drawView(v *view, glass *image.Gray) {
	offBeat := c.Now/v.beat%2 == 1
	if !c.Lit || offBeat && c.is(regWLCR, wlcrGBLK) {
		return
	}
	if !c.is(regWCCR, wccrCurEn) || offBeat && c.is(regWCCR, wccrCurBlk) {
		v.cursor = image.Rectangle{}
	}
	reverse, invert := c.is(regADSR, adsrBitInv) != v.mirrorX, allIf(v.invert)
	c.scan(v, func(line scanLine) {
		if line.at.Y >= glass.Rect.Dy() {
			return
		}
		hasCursor := line.row >= v.cursor.Min.Y && line.row < v.cursor.Max.Y && (!c.extended() || c.is(regMAMR, line.pages))
		var shades [widestGlass]byte
		for i, addr := range line.addrs {
			coarse, fine := c.compose(v, line.pages, addr)
			flip := invert
			if x := v.area.Min.X + i; hasCursor && x >= v.cursor.Min.X && x < v.cursor.Max.X {
				flip ^= v.cursorDots
			}
			coarse, fine = coarse^flip, fine^flip
			if reverse {
				coarse, fine = bits.Reverse8(coarse), bits.Reverse8(fine)
			}
			const each = 0x0101010101010101
			binary.LittleEndian.PutUint64(shades[line.at.X+i*line.step:], core.ShadesOf[coarse]&(core.DotLight*each)|core.ShadesOf[fine]&(core.DotDark*each))
		}
		left := min(line.at.X, line.at.X+(len(line.addrs)-1)*line.step)
		if row := glass.Pix[line.at.Y*glass.Stride:][:glass.Rect.Dx()]; left < len(row) {
			copy(row[left:], shades[left:][:8*len(line.addrs)])
		}
	})
}

// compose returns the eight dots that the scan makes of one address, as the
// high and the low bits of their levels.
func (c *twoPage) compose(v *view, pages byte, addr int) (coarse, fine byte) {
	a, b := c.ddram[0].Data[addr], c.ddram[1].Data[addr]
	switch {
	case pages == dispDDRAM1:
		return a, a
	case pages == dispDDRAM2:
		return b, b
	case c.displayMode() == dispBoth: // §6-9-1-5
		dots := [...]byte{a | b, a ^ b, ^(a | b), a & b}[c.reg[regMAMR]>>2&3]
		return dots, dots
	case v.packed && v.lowFirst:
		return bits.Reverse8(evenBits(b>>1)<<4 | evenBits(a>>1)), bits.Reverse8(evenBits(b)<<4 | evenBits(a))
	case v.packed: // §6-9-2, figure 6-39
		return evenBits(a>>1)<<4 | evenBits(b>>1), evenBits(a)<<4 | evenBits(b)
	}
	plane := func(bit byte) byte { return a&b | a&allIf(v.levels[0]&bit != 0) | b&allIf(v.levels[1]&bit != 0) }
	return plane(2), plane(1)
}

// evenBits gathers bits 6, 4, 2 and 0.
func evenBits(b byte) byte { return b>>3&8 | b>>2&4 | b>>1&2 | b&1 }

// visitView is VisitShown for a view.
func (c *twoPage) visitView(v *view, visit func(r *core.RAM, addr int, dots image.Rectangle)) {
	halves := v.packed && c.displayMode() == dispGray
	reverse := c.is(regADSR, adsrBitInv) != v.mirrorX
	c.scan(v, func(line scanLine) {
		for page := range c.ddram {
			dots := image.Rect(0, 0, 8, 1)
			switch {
			case line.pages&(1<<page) == 0:
				continue
			case halves && (page == 0) != reverse:
				dots.Max.X = 4
			case halves:
				dots.Min.X = 4
			}
			for i, addr := range line.addrs {
				visit(&c.ddram[page], addr, dots.Add(line.at).Add(image.Pt(i*line.step, 0)))
			}
		}
	})
}

func (c *twoPage) checkMemoryShown(area image.Rectangle) {
	noise := false
	c.scan(&view{area: area}, func(line scanLine) {
		for page := range c.ddram {
			noise = noise || line.pages&(1<<page) != 0 && c.ddram[page].HasNoise(line.addrs[0], len(line.addrs))
		}
	})
	if noise {
		c.Report(core.Unwritten, core.NoiseShown)
	}
}
