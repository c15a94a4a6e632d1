package picture

import (
	"image"
	"image/color"

	"raiofb/chips"
	"raiofb/internal/mono"
)

// Converted is a picture as the dots of a glass.
type Converted struct {
	Dots *chips.Bitmap
	// Mask is off around the picture and where it is transparent. Nil is all on.
	Mask    *chips.Bitmap
	Options mono.Options // that it was made for
}

// Convert returns the dots that the picture's Frame would give, without the crop
// and the scale, which are the source's. Those outside the mask are paper or, for
// a layer that meets the app's picture by a mix, the ones that change nothing.
func (p Picture) Convert(o mono.Options, fit bool, mix chips.Mix) (Converted, error) {
	o.Crop = image.Rectangle{}
	o.Scale = false
	view := o.View()
	backgroundOn := mix == chips.And
	f := p.frame(view, p.Place(view, fit), o.Invert == backgroundOn)
	dots, err := mono.New(o).Convert(f)
	if err != nil {
		return Converted{}, err
	}
	mask := chips.NewBitmap(o.Width, o.Height)
	for y := range view.Y {
		for x := range view.X {
			dot := o.ToGlass(image.Pt(x, y))
			if alpha := f.Pix[y*f.Stride+4*x+3]; alpha != 0 {
				mask.SetDot(dot.X, dot.Y, true)
			} else { // a dot may depend on the pixels near it, so the ground's colour is not enough
				dots.SetDot(dot.X, dot.Y, backgroundOn)
			}
		}
	}
	return Converted{Dots: dots, Mask: mask, Options: o}, nil
}

// For returns the dots for a glass that may be another, or be turned or inverted.
func (c Converted) For(o mono.Options, mix chips.Mix) (*chips.Bitmap, error) {
	if mounting(o) == mounting(c.Options) {
		return c.Dots, nil
	}
	again, err := New(c.asViewed()).Convert(mounting(o), false, mix)
	return again.Dots, err
}

// mounting leaves out how colours become dots, which cannot be done over.
func mounting(o mono.Options) mono.Options {
	return mono.Options{Width: o.Width, Height: o.Height, Rotate: o.Rotate, Mirror: o.Mirror, Invert: o.Invert, Gray: o.Gray}
}

// asViewed returns what a viewer sees of the dots. Equal margins are cut from opposite
// sides, so that it need not shrink on a narrower view, and stays in the middle.
func (c Converted) asViewed() image.Image {
	view := c.Options.View()
	img := image.NewRGBA(image.Rectangle{Max: view})
	margin := view.Sub(image.Pt(1, 1)).Div(2)
	for y := range view.Y {
		for x := range view.X {
			dot := c.Options.ToGlass(image.Pt(x, y))
			if c.Mask != nil && !c.Mask.Dot(dot.X, dot.Y) {
				continue
			}
			shade := byte(85 * c.Dots.Level(dot.X, dot.Y))
			if !c.Options.Invert {
				shade = 0xff - shade
			}
			img.SetRGBA(x, y, color.RGBA{shade, shade, shade, 0xff})
			margin.X = min(margin.X, x, view.X-1-x)
			margin.Y = min(margin.Y, y, view.Y-1-y)
		}
	}
	return img.SubImage(image.Rectangle{Min: margin, Max: view.Sub(margin)})
}
