// Package picture reads PNG, JPEG, GIF and netpbm files, places their pictures
// on a panel, and saves pictures of the glass.
package picture

import "image"

// Picture is one decoded picture.
type Picture struct {
	image image.Image
	isPBM bool
}

// Size returns the picture's size in pixels.
func (p Picture) Size() image.Point { return p.image.Bounds().Size() }
