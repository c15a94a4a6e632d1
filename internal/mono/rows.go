package mono

import (
	"bytes"
	"cmp"

	"raiofb/fbdev"
)

// rowDrawer makes each row of dots from the brightness of its pixels. It serves
// every Dither but Auto.
type rowDrawer struct {
	source
	opts    Options
	out     *planes
	screens []screen
	luma    []byte   // one row of the view, in whole groups of eight; what the source does not cover is black
	dots    []byte   // the same, packed
	stale   []bool   // for each row of the view: it has to be converted again
	seen    []byte   // the pixels that are shown, as last converted; nil if they are scaled
	console *console // nil unless Dither is Console and nothing is scaled
	isText  bool     // the last frame was drawn as a console
}

func newRowDrawer(o Options, s source, out *planes) *rowDrawer {
	view := o.View()
	stride := (view.X + 7) / 8
	c := &rowDrawer{
		source: s, opts: o, out: out, screens: newScreens(o),
		luma: make([]byte, 8*stride), dots: make([]byte, stride), stale: make([]bool, view.Y),
	}
	if s.scaler != nil {
		return c
	}
	c.seen = make([]byte, s.layout.from.Dx()*s.layout.from.Dy()*s.decoder.size)
	if o.Dither == Console {
		c.console = newConsole(s.layout, cmp.Or(o.Threshold, DefaultThreshold), o.Gray)
	}
	return c
}

func (c *rowDrawer) draw(f fbdev.Frame, whole bool) {
	if c.scaler != nil {
		c.markScaled(f)
	} else {
		c.markChanged(f, whole)
	}
	if c.console != nil {
		was := c.isText
		c.isText = c.console.update(c.decoder, c.seen, c.stale)
		whole = whole || was != c.isText
	}
	for y, stale := range c.stale {
		if stale || whole {
			c.readRow(f, y)
			c.place(y)
		}
	}
	clear(c.stale)
}

func (c *rowDrawer) markScaled(f fbdev.Frame) {
	for y := c.layout.to.Min.Y; y < c.layout.to.Max.Y && f.Top < f.Bottom; y++ {
		top, bottom := c.layout.rows(y)
		c.stale[y] = bottom > f.Top && top < f.Bottom
	}
}

// markChanged narrows the source's report to the rows that really differ: a
// mapped framebuffer reports whole pages, and many apps redraw everything.
func (c *rowDrawer) markChanged(f fbdev.Frame, all bool) {
	from, size := c.layout.from, c.decoder.size
	n := from.Dx() * size
	for y := max(f.Top, from.Min.Y); y < min(f.Bottom, from.Max.Y); y++ {
		now, before := f.Pix[y*f.Stride+from.Min.X*size:][:n], c.seen[(y-from.Min.Y)*n:][:n]
		if all || !bytes.Equal(now, before) {
			copy(before, now)
			c.stale[y-from.Min.Y+c.layout.to.Min.Y] = true
		}
	}
}

// readRow fills c.luma with the brightness of row y of the view.
func (c *rowDrawer) readRow(f fbdev.Frame, y int) {
	from, to := c.layout.from, c.layout.to
	dst := c.luma[to.Min.X:to.Max.X]
	switch {
	case y < to.Min.Y || y >= to.Max.Y:
		clear(dst)
	case c.isText:
		c.console.luma(dst, y-to.Min.Y)
	case c.scaler == nil:
		c.decoder.luma(dst, c.seen[(y-to.Min.Y)*from.Dx()*c.decoder.size:])
	default:
		top, bottom := c.layout.rows(y)
		c.scaler.luma(dst, c.decoder, f.Pix[top*f.Stride+from.Min.X*c.decoder.size:], f.Stride, bottom-top)
	}
}

// place dithers c.luma, row y of the view. A dot's level is the number of
// screens that it is darker than: the middle one gives the high bit of that
// number, and the three together its parity.
func (c *rowDrawer) place(y int) {
	clear(c.dots)
	if c.opts.Invert {
		for i := range c.dots {
			c.dots[i] = 0xff
		}
	}
	c.screens[len(c.screens)/2].toggle(c.dots, c.luma, y)
	c.out.pix.put(y, c.dots, 0, len(c.luma))
	if c.opts.Gray {
		c.screens[0].toggle(c.dots, c.luma, y)
		c.screens[2].toggle(c.dots, c.luma, y)
		c.out.fine.put(y, c.dots, 0, len(c.luma))
	}
}
