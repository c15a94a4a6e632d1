package picture

import (
	"image"
	"image/color"

	"raiofb/fbdev"
	"raiofb/internal/mono"
)

// Place returns the part of a view that the picture gets: the middle, at its own
// size. One that is too large is made to fit, keeping its shape, and with fit so is
// one that is too small.
func (p Picture) Place(view image.Point, fit bool) image.Rectangle {
	size := p.Size()
	switch {
	case !fit && size.X <= view.X && size.Y <= view.Y:
	case size.X*view.Y > size.Y*view.X:
		size = image.Pt(view.X, max((size.Y*view.X+size.X/2)/size.X, 1))
	default:
		size = image.Pt(max((size.X*view.Y+size.Y/2)/size.Y, 1), view.Y)
	}
	return image.Rectangle{Max: size}.Add(view.Sub(size).Div(2))
}

// Frame returns the framebuffer of an app that has placed the picture on the colour that leaves
// dots off: white, or black if o inverts.
func (p Picture) Frame(o mono.Options, fit bool) fbdev.Frame {
	view := o.View()
	return p.frame(view, p.Place(view, fit), !o.Invert)
}

// frame draws the picture on white or black. The unused byte of each pixel keeps its alpha.
func (p Picture) frame(view image.Point, place image.Rectangle, onWhite bool) fbdev.Frame {
	f := fbdev.Frame{
		Pix: make([]byte, 4*view.X*view.Y), Stride: 4 * view.X, Width: view.X, Height: view.Y,
		Format: fbdev.XRGB8888(), Bottom: view.Y,
	}
	var background byte
	if onWhite {
		background = 0xff
	}
	for i := 0; i < len(f.Pix); i += 4 {
		*(*[4]byte)(f.Pix[i:]) = [4]byte{background, background, background, 0}
	}
	p.scale(place.Size(), func(at image.Point, c color.RGBA) {
		at = at.Add(place.Min)
		behind := background &^ c.A
		*(*[4]byte)(f.Pix[at.Y*f.Stride+4*at.X:]) = [4]byte{c.B + behind, c.G + behind, c.R + behind, c.A}
	})
	return f
}
