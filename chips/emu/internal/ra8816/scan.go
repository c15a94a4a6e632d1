package ra8816

import (
	"image"
	"math/bits"

	"raiofb/chips/emu/internal/core"
)

func (c *model) FrameRate() float64 { return float64(c.Hz) / frameClocks }

// blinkedOff reports whether things that blink are hidden now (table 5-18).
func (c *model) blinkedOff() bool {
	frames := (int64(c.reg[regBLTR]&0x0f) + 1) * 8
	return c.ClocksSince(c.scanStart)/(frames*frameClocks)%2 == 1
}

// A view is how the grid maps to the display, in dots, at one instant.
type view struct {
	size     image.Point
	window   image.Rectangle // of the scroll registers
	vertical bool
	length   int // of the window, in the direction of scrolling
	span     int // the length of the ring that scrolls: the window and any buffer
	shift    int // how far along the ring the window starts
}

func (c *model) view() view {
	columns, rows := c.display()
	v := view{size: image.Pt(columns*8, rows), vertical: c.is(regSCCR, bitVertical)}
	v.window = c.scrollWindow().Intersect(image.Rectangle{Max: v.size})
	v.length = v.window.Dx()
	if v.vertical {
		v.length = v.window.Dy()
	}
	v.span = v.length
	if c.is(regSCCR, bitSBUF) {
		v.span += bufferDots
	}
	if v.window.Empty() {
		return v
	}
	offset := c.reg[regSCOR]
	backward := c.is(regSCCR, bitBackward)
	if v.vertical {
		offset &= bitSR
	}
	if c.offsetDown && c.offsetsRows() {
		backward = !backward
	}
	v.shift = int((int64(offset) + c.scrolled()) % int64(v.span))
	if !backward {
		v.shift = (v.span - v.shift) % v.span
	}
	return v
}

// along returns the row or column of the grid that lies n dots from the start of the window.
func (v *view) along(n int) int {
	from, buffer := v.window.Min.X, displayColumns*8
	if v.vertical {
		from, buffer = v.window.Min.Y, displayRows
	}
	at := (n + v.shift) % v.span
	if at >= v.length {
		return buffer + at - v.length
	}
	return from + at
}

// source returns the dot of the grid that a dot of the display shows.
func (v *view) source(x, y int) (_, _ int) {
	switch w := v.window; {
	case v.shift == 0 || !image.Pt(x, y).In(w):
		return x, y
	case v.vertical:
		return x, v.along(y - w.Min.Y)
	default:
		return v.along(x - w.Min.X), y
	}
}

// dots returns the eight dots of the display from x, after scrolling.
func (c *model) dots(v *view, x, y int) byte {
	sx, sy := v.source(x, y)
	dots := c.ram.Data[sy*pitch+sx/8]
	if bitOffset := sx % 8; bitOffset != 0 {
		sx, _ = v.source(x+7, y)
		dots = dots<<bitOffset | c.ram.Data[sy*pitch+sx/8]>>(8-bitOffset)
	}
	return dots
}

// cursorShape returns the dots of the visible cursor (§7-3-2, §7-3-3).
func (c *model) cursorShape() image.Rectangle {
	x, y, ok := c.cursor()
	if !ok || !c.is(regCURCR, bitCUREN) || c.is(regCURCR, bitBLK) && c.blinkedOff() {
		return image.Rectangle{}
	}
	columns, rows := c.cell()
	height := int(c.reg[regCURCR]>>4)%rows + 1
	return image.Rect(x*8, y+rows-height, (x+columns)*8, y+rows)
}

func (c *model) Draw(glass *image.Gray) {
	if !c.Lit {
		return
	}
	v := c.view()
	area := func(on, partial bool) image.Rectangle {
		switch {
		case !on:
			return image.Rectangle{}
		case partial:
			return v.window
		}
		return image.Rectangle{Max: v.size}
	}
	cursor := c.cursorShape()
	inverse := area(c.is(regBLTR, bitINV), c.is(regSWRYR, bitPINV))
	hidden := area(c.is(regBLTR, bitBLKEN) && c.blinkedOff(), c.is(regBLTR, bitPBKEN))

	for com := range min(v.size.Y, c.height) {
		line := glass.Pix[com*glass.Stride:][:c.width]
		y := c.mirrored(bitCDIR, com, v.size.Y)
		for x := 0; x < v.size.X; x += 8 {
			dots := c.dots(&v, x, y)
			at := image.Pt(x, y)
			if at.In(hidden) {
				dots = 0
			}
			if at.In(cursor) {
				dots = 0xff
			}
			if at.In(inverse) {
				dots = ^dots
			}
			if c.is(regDRCRA, bitSDIR) {
				core.Paint(line, v.size.X-8-x, bits.Reverse8(dots))
			} else {
				core.Paint(line, x, dots)
			}
		}
	}
}

// mirrored mirrors a position within the display window, if CDIR or SDIR says so.
func (c *model) mirrored(dir byte, at, length int) int {
	if c.is(regDRCRA, dir) {
		return length - 1 - at
	}
	return at
}

// icons returns the row that COMS drives (§7-4).
func (c *model) icons() []bool {
	icons := make([]bool, c.width)
	if !c.Lit {
		return icons
	}
	columns, _ := c.display()
	for seg := range min(c.width, columns*8) {
		x := seg
		if c.is(regDRCRA, bitIDIR) {
			x = c.mirrored(bitSDIR, seg, columns*8)
		}
		icons[seg] = c.ram.Data[iconRow*pitch+x/8]<<(x%8)&0x80 != 0
	}
	return icons
}

func (c *model) VisitShown(visit func(r *core.RAM, addr int, dots image.Rectangle)) {
	v := c.view()
	for com := range min(v.size.Y, c.height) {
		y := c.mirrored(bitCDIR, com, v.size.Y)
		for x := 0; x < v.size.X; {
			sx, sy := v.source(x, y)
			n := min(8-sx%8, 8-x%8)
			left := min(c.mirrored(bitSDIR, x, v.size.X), c.mirrored(bitSDIR, x+n-1, v.size.X))
			visit(&c.ram, sy*pitch+sx/8, image.Rect(left, com, left+n, com+1))
			x += n
		}
	}
}

func (c *model) checkMemoryShown() {
	columns, _ := c.display()
	noise := c.ram.HasNoise(iconRow*pitch, min(columns, (c.width+7)/8))
	c.VisitShown(func(r *core.RAM, addr int, dots image.Rectangle) {
		noise = noise || dots.Min.X < c.width && !r.Written[addr]
	})
	if noise {
		c.Report(core.Unwritten, core.NoiseShown)
	}
}
