package mono

import (
	"bytes"
	"cmp"

	"raiofb/fbdev"
)

// rowDrawer makes each row of dots from the brightness of its pixels. It is the drawer for
// every Dither but Auto.
type rowDrawer struct {
	source
	opts     Options
	out      *planes
	matrices []ditherMatrix
	luma     []byte   // one row of the view, in whole groups of eight; what the source does not cover is black
	dots     []byte   // the same, packed
	stale    []bool   // for each row of the view: it has to be converted again
	previous []byte   // the pixels that are shown, as last converted; nil if they are scaled
	console  *console // nil unless Dither is Console and nothing is scaled
	isText   bool     // the last frame was drawn as a console
}

func newRowDrawer(o Options, s source, out *planes) *rowDrawer {
	view := o.View()
	stride := (view.X + 7) / 8
	r := &rowDrawer{
		source: s, opts: o, out: out, matrices: newMatrices(o),
		luma: make([]byte, 8*stride), dots: make([]byte, stride), stale: make([]bool, view.Y),
	}
	if s.scaler != nil {
		return r
	}
	r.previous = make([]byte, s.layout.from.Dx()*s.layout.from.Dy()*s.decoder.size)
	if o.Dither == Console {
		r.console = newConsole(s.layout, cmp.Or(o.Threshold, DefaultThreshold), o.Gray)
	}
	return r
}

func (r *rowDrawer) draw(f fbdev.Frame, whole bool) {
	if r.scaler != nil {
		r.markScaled(f)
	} else {
		r.markChanged(f, whole)
	}
	if r.console != nil {
		was := r.isText
		r.isText = r.console.update(r.decoder, r.previous, r.stale)
		whole = whole || was != r.isText
	}
	for y, stale := range r.stale {
		if stale || whole {
			r.readRow(f, y)
			r.ditherRow(y)
		}
	}
	clear(r.stale)
}

func (r *rowDrawer) markScaled(f fbdev.Frame) {
	for y := r.layout.to.Min.Y; y < r.layout.to.Max.Y && f.Top < f.Bottom; y++ {
		top, bottom := r.layout.rows(y)
		r.stale[y] = bottom > f.Top && top < f.Bottom
	}
}

// markChanged narrows the source's report to the rows that really differ: a
// mapped framebuffer reports whole pages, and many apps redraw everything.
func (r *rowDrawer) markChanged(f fbdev.Frame, all bool) {
	from, size := r.layout.from, r.decoder.size
	n := from.Dx() * size
	for y := max(f.Top, from.Min.Y); y < min(f.Bottom, from.Max.Y); y++ {
		now, before := f.Pix[y*f.Stride+from.Min.X*size:][:n], r.previous[(y-from.Min.Y)*n:][:n]
		if all || !bytes.Equal(now, before) {
			copy(before, now)
			r.stale[y-from.Min.Y+r.layout.to.Min.Y] = true
		}
	}
}

// readRow fills r.luma with the brightness of row y of the view.
func (r *rowDrawer) readRow(f fbdev.Frame, y int) {
	from, to := r.layout.from, r.layout.to
	dst := r.luma[to.Min.X:to.Max.X]
	switch {
	case y < to.Min.Y || y >= to.Max.Y:
		clear(dst)
	case r.isText:
		r.console.luma(dst, y-to.Min.Y)
	case r.scaler == nil:
		r.decoder.luma(dst, r.previous[(y-to.Min.Y)*from.Dx()*r.decoder.size:])
	default:
		top, bottom := r.layout.rows(y)
		r.scaler.luma(dst, r.decoder, f.Pix[top*f.Stride+from.Min.X*r.decoder.size:], f.Stride, bottom-top)
	}
}

// ditherRow dithers r.luma, which is row y of the view. A dot's level is the number of matrices
// that its pixel is darker than. The middle matrix gives the high bit of that number, and the
// three together give its parity.
func (r *rowDrawer) ditherRow(y int) {
	clear(r.dots)
	if r.opts.Invert {
		for i := range r.dots {
			r.dots[i] = 0xff
		}
	}
	r.matrices[len(r.matrices)/2].toggle(r.dots, r.luma, y)
	r.out.pix.put(y, r.dots, 0, len(r.luma))
	if r.opts.Gray {
		r.matrices[0].toggle(r.dots, r.luma, y)
		r.matrices[2].toggle(r.dots, r.luma, y)
		r.out.fine.put(y, r.dots, 0, len(r.luma))
	}
}
