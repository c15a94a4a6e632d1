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
	Options mono.Options // the options that the dots were made with
}

// Convert returns the dots that the picture's Frame would give. It ignores the crop and the
// scale in o, which apply only to the panel's source. Dots outside the mask are off, except
// with the mix And, where they are on: either way, a mix leaves the app's picture unchanged
// there.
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
			} else { // a dot may depend on the pixels near it, so the background's colour is not enough
				dots.SetDot(dot.X, dot.Y, backgroundOn)
			}
		}
	}
	return Converted{Dots: dots, Mask: mask, Options: o}, nil
}

// For returns the dots for a glass that may differ in size, rotation, mirroring, inversion or
// grays from the one that they were made for.
func (c Converted) For(o mono.Options, mix chips.Mix) (*chips.Bitmap, error) {
	if mounting(o) == mounting(c.Options) {
		return c.Dots, nil
	}
	again, err := New(c.asViewed()).Convert(mounting(o), false, mix)
	return again.Dots, err
}

// mounting returns o without the options for turning colours into dots, since the colours are
// no longer known.
func mounting(o mono.Options) mono.Options {
	return mono.Options{Width: o.Width, Height: o.Height, Rotate: o.Rotate, Mirror: o.Mirror, Invert: o.Invert, Gray: o.Gray}
}

// asViewed returns the dots as a viewer sees them. Equal transparent margins are cut from
// opposite sides, so that the picture need not shrink on a narrower view, and stays in the
// middle.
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
