package mono

import (
	"fmt"
	"image"

	"raiofb/chips"
	"raiofb/fbdev"
)

// Converter keeps the picture for the glass up to date with a source's frames.
type Converter struct {
	opts   Options
	orient orientation
	glass  *chips.Bitmap
	planes planes

	// These are replaced when the source's size or format changes.
	source
	drawer drawer
}

// source says how to read frames of one size and format.
type source struct {
	layout  layout
	decoder *decoder
	scaler  *scaler // nil unless the frame is scaled
}

// drawer puts the dots of a source's frames into planes.
type drawer interface {
	// draw converts the changed rows of f. whole is true for the first frame, and draw then
	// writes every row.
	draw(f fbdev.Frame, whole bool)
}

// New returns a converter. It allocates again only when frames change their size or format.
func New(o Options) *Converter {
	c := &Converter{opts: o, orient: newOrientation(o), glass: chips.NewBitmap(o.Width, o.Height)}
	if o.Gray {
		c.glass = chips.NewGrayBitmap(o.Width, o.Height)
		c.planes.fine = newPlane(c.orient, c.glass.Fine)
	}
	c.planes.pix = newPlane(c.orient, c.glass.Pix)
	return c
}

// Convert converts the changed rows of f. The next call reuses the bitmap.
func (c *Converter) Convert(f fbdev.Frame) (*chips.Bitmap, error) {
	whole := c.decoder == nil || c.decoder.format != f.Format || c.layout.frame != image.Pt(f.Width, f.Height)
	if whole {
		if err := c.configure(f); err != nil {
			return nil, err
		}
		f.Top, f.Bottom = 0, f.Height
	}
	if row := f.Width * c.decoder.size; f.Stride < row || int64(len(f.Pix)) < int64(f.Height-1)*int64(f.Stride)+int64(row) {
		c.decoder = nil
		return nil, fmt.Errorf("%d bytes with a stride of %d are too few for a %dx%d frame", len(f.Pix), f.Stride, f.Width, f.Height)
	}
	c.drawer.draw(f, whole)
	c.planes.pix.flush()
	c.planes.fine.flush()
	return c.glass, nil
}

func (c *Converter) configure(f fbdev.Frame) error {
	c.decoder = nil
	d, err := newDecoder(f.Format)
	if err != nil {
		return err
	}
	l, err := newLayout(c.opts, image.Pt(f.Width, f.Height))
	if err != nil {
		return err
	}
	c.source = source{layout: l, decoder: d}
	if l.scaled() {
		c.scaler = newScaler(l.from.Dx(), l.to.Dx())
	}
	if c.opts.Dither == Auto {
		c.drawer = newAutoDrawer(c.opts, c.source, &c.planes)
	} else {
		c.drawer = newRowDrawer(c.opts, c.source, &c.planes)
	}
	return nil
}

// Locate returns the pixel that is shown at, or nearest to, a dot of the glass, in a frame of
// the given size. If the source has since changed to another size, the result is scaled to
// suit. At least one frame has to have been converted.
func (c *Converter) Locate(dot, size image.Point) image.Point {
	if c.layout.to.Empty() {
		return image.Point{}
	}
	p := c.layout.toFrame(c.orient.toView(dot))
	return image.Pt(p.X*size.X/c.layout.frame.X, p.Y*size.Y/c.layout.frame.Y)
}
