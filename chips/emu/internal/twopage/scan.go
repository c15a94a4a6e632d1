package twopage

import (
	"encoding/binary"
	"image"
	"math/bits"
	"time"

	"raiofb/chips/emu/internal/core"
)

// Values of bits 6 to 4 of MAMR (§5-2).
const (
	DispGray   = 0
	DispDDRAM1 = 1
	DispDDRAM2 = 2
	dispBoth   = 3
	dispWide   = 6
	DispTall   = 7
)

const widestGlass = 640

// DisplayMode returns bits 6 to 4 of MAMR.
func (c *Chip) DisplayMode() byte { return c.Reg[RegMAMR] >> 4 & 7 }

// Extended reports whether the two pages are shown side by side, or one above the other.
func (c *Chip) Extended() bool { return c.DisplayMode() >= dispWide }

// CheckDisplayMode reports a mode that does not exist.
func (c *Chip) CheckDisplayMode() {
	if mode := c.DisplayMode(); mode > dispBoth && mode < dispWide {
		c.Reportf(core.Parameter, "MAMR selects display mode %03bb, which does not exist", mode)
	}
}

// A View is what a chip's registers ask of the scan, where their bits differ
// between the chips. Areas are in the bytes and rows of a page.
type View struct {
	Area             image.Rectangle // what is scanned
	Scrolled         image.Rectangle
	ScrollsDown      bool
	Invert           bool
	MirrorX, MirrorY bool
	BlinkPeriod      time.Duration // of blinking
	Cursor           image.Rectangle
	CursorDots       byte
	// In gray mode, a byte holds four dots if Packed is set. Otherwise a dot that is on in
	// only one page has that page's level, from 0 to 3.
	Packed   bool
	LowFirst bool // the leftmost of those four is in bits 1:0
	Levels   [2]byte
}

// BlinkPeriod is the time of a step of a scroll, and of each half of a blink (§5-2, BTMR).
func (c *Chip) BlinkPeriod(frameClocks int64) time.Duration {
	return c.Clocks(frameClocks) * time.Duration(max(c.Reg[RegBTMR], 1))
}

// Underline returns the place of a cursor under a character (§6-12-4).
func (c *Chip) Underline(bytes int) image.Rectangle {
	return image.Rect(0, GlyphRows-1-int(c.Reg[RegCHWI]>>4), bytes, GlyphRows).Add(c.cursor())
}

// A Scroller works out the steps of a scroll from the time, so it needs no alarm.
type Scroller struct {
	steps         int64 // the steps taken up to the time in since
	since, period time.Duration
	direction     int64 // 1 for right or down, -1 for left or up, 0 while paused
}

func (s *Scroller) at(now time.Duration) int64 {
	if s.direction == 0 {
		return s.steps
	}
	return s.steps + s.direction*int64((now-s.since)/s.period)
}

// Run takes a step each period from now on, in the given direction.
func (s *Scroller) Run(now, period time.Duration, direction int64) {
	if period != s.period || direction != s.direction {
		*s = Scroller{steps: s.at(now), since: now, period: period, direction: direction}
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
func (c *Chip) scan(v *View, visit func(scanLine)) {
	size := image.Pt(v.Area.Dx()*8, v.Area.Dy())
	parts := [2]byte{c.DisplayMode()}
	var second image.Point // where the second half starts on the glass
	switch c.DisplayMode() {
	case DispGray:
		parts[0] = dispBoth
	case DispDDRAM1, DispDDRAM2, dispBoth:
	case dispWide:
		parts = [2]byte{DispDDRAM1, DispDDRAM2}
		second = image.Pt(size.X, 0)
	case DispTall:
		parts = [2]byte{DispDDRAM1, DispDDRAM2}
		second = image.Pt(0, size.Y)
	default:
		return
	}
	size = size.Add(second)
	steps := c.Scroll.at(c.Now)
	for part, pages := range parts {
		for y := v.Area.Min.Y; y < v.Area.Max.Y && pages != 0; y++ {
			line := scanLine{
				pages: pages,
				row:   y,
				addrs: c.lineAddresses(v, y, steps),
				at:    second.Mul(part).Add(image.Pt(0, y-v.Area.Min.Y)),
				step:  8,
			}
			if v.MirrorX { // §6-2-3
				line.at.X = size.X - 8 - line.at.X
				line.step = -8
			}
			if v.MirrorY {
				line.at.Y = size.Y - 1 - line.at.Y
			}
			visit(line)
		}
	}
}

// lineAddresses lists the bytes that a row shows after the given steps of a scroll
// (§6-11). The list is valid until the next call.
func (c *Chip) lineAddresses(v *View, y int, steps int64) []int {
	addrs := c.addrs[:v.Area.Dx()]
	for i := range addrs {
		addrs[i] = y*c.Columns + v.Area.Min.X + i
	}
	s := v.Scrolled.Intersect(v.Area)
	if y < s.Min.Y || y >= s.Max.Y {
		return addrs
	}
	for x := s.Min.X; x < s.Max.X; x++ {
		from := image.Pt(s.Min.X+modulo(int64(x-s.Min.X)-steps, s.Dx()), y)
		if v.ScrollsDown {
			from = image.Pt(x, s.Min.Y+modulo(int64(y-s.Min.Y)-steps, s.Dy()))
		}
		addrs[x-v.Area.Min.X] = from.Y*c.Columns + from.X
	}
	return addrs
}

// DrawView draws the glass.
func (c *Chip) DrawView(v *View, glass *image.Gray) {
	blinkedOff := c.Now/v.BlinkPeriod%2 == 1
	if !c.Lit || blinkedOff && c.Is(RegWLCR, wlcrGBLK) {
		return
	}
	if !c.Is(RegWCCR, wccrCurEn) || blinkedOff && c.Is(RegWCCR, wccrCurBlk) {
		v.Cursor = image.Rectangle{}
	}
	reverse := c.Is(RegADSR, adsrBitInv) != v.MirrorX
	invert := AllIf(v.Invert)
	c.scan(v, func(line scanLine) {
		if line.at.Y >= glass.Rect.Dy() {
			return
		}
		hasCursor := line.row >= v.Cursor.Min.Y && line.row < v.Cursor.Max.Y && (!c.Extended() || c.Is(RegMAMR, line.pages))
		var shades [widestGlass]byte
		for i, addr := range line.addrs {
			coarse, fine := c.compose(v, line.pages, addr)
			flip := invert
			if x := v.Area.Min.X + i; hasCursor && x >= v.Cursor.Min.X && x < v.Cursor.Max.X {
				flip ^= v.CursorDots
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
func (c *Chip) compose(v *View, pages byte, addr int) (coarse, fine byte) {
	a, b := c.DDRAM[0].Data[addr], c.DDRAM[1].Data[addr]
	switch {
	case pages == DispDDRAM1:
		return a, a
	case pages == DispDDRAM2:
		return b, b
	case c.DisplayMode() == dispBoth: // §6-9-1-5
		dots := [...]byte{a | b, a ^ b, ^(a | b), a & b}[c.Reg[RegMAMR]>>2&3]
		return dots, dots
	case v.Packed && v.LowFirst:
		return bits.Reverse8(evenBits(b>>1)<<4 | evenBits(a>>1)), bits.Reverse8(evenBits(b)<<4 | evenBits(a))
	case v.Packed: // §6-9-2, figure 6-39
		return evenBits(a>>1)<<4 | evenBits(b>>1), evenBits(a)<<4 | evenBits(b)
	}
	plane := func(bit byte) byte { return a&b | a&AllIf(v.Levels[0]&bit != 0) | b&AllIf(v.Levels[1]&bit != 0) }
	return plane(2), plane(1)
}

// evenBits gathers bits 6, 4, 2 and 0.
func evenBits(b byte) byte { return b>>3&8 | b>>2&4 | b>>1&2 | b&1 }

// VisitView is VisitShown for a view.
func (c *Chip) VisitView(v *View, visit func(r *core.RAM, addr int, dots image.Rectangle)) {
	halves := v.Packed && c.DisplayMode() == DispGray
	reverse := c.Is(RegADSR, adsrBitInv) != v.MirrorX
	c.scan(v, func(line scanLine) {
		for page := range c.DDRAM {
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
				visit(&c.DDRAM[page], addr, dots.Add(line.at).Add(image.Pt(i*line.step, 0)))
			}
		}
	})
}

// CheckMemoryShown reports if an area shows memory that was never written.
func (c *Chip) CheckMemoryShown(area image.Rectangle) {
	noise := false
	c.scan(&View{Area: area}, func(line scanLine) {
		for page := range c.DDRAM {
			noise = noise || line.pages&(1<<page) != 0 && c.DDRAM[page].HasNoise(line.addrs[0], len(line.addrs))
		}
	})
	if noise {
		c.Report(core.Unwritten, core.NoiseShown)
	}
}
