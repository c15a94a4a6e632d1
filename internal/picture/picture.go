// Package picture reads PNG, JPEG, GIF and netpbm files, places their pictures
// on a panel, and saves pictures of the glass.
package picture

import (
	"image"

	"raiofb/chips"
)

// Picture is one decoded picture.
type Picture struct {
	image       image.Image
	orientation orientation
	frames      int
	isPBM       bool
}

// New returns the picture of an image, which must not be empty.
func New(img image.Image) Picture { return Picture{image: img} }

// FromImage is New for an image of any size. It refuses one beyond the limits of a file.
func FromImage(img image.Image) (Picture, error) {
	size := img.Bounds().Size()
	return New(img), checkSize(size.X, size.Y, 0)
}

// Size returns the size of the upright picture, in pixels.
func (p Picture) Size() image.Point { return p.orientation.transpose(p.image.Bounds().Size()) }

// Frames returns how many frames its GIF has, and 0 for any other format.
func (p Picture) Frames() int { return p.frames }

// Dots returns its dots if it was read from PBM, and else nil.
func (p Picture) Dots() *chips.Bitmap {
	if !p.isPBM {
		return nil
	}
	return Dots(p.image.(*image.Gray))
}
