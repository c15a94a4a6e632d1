// Package mono turns frames of colour pixels into dots for the glass: it crops
// or scales, dithers, and turns the picture.
package mono

import "image"

// Dither is a way to make dots of grays.
type Dither int

const (
	// Auto draws text and shapes solid on a clean background, and photographs as Ordered does.
	Auto Dither = iota
	// Ordered uses a fixed pattern, so that a small change stays a small update.
	Ordered
	// Threshold switches a dot on where the pixel is darker than the threshold.
	Threshold
	// Console is Ordered, except while the frame holds nothing but the colours of
	// the Linux console. Then text is drawn solid against its background.
	Console
)

// Mirror flips the picture as its viewer sees it, before it is turned.
type Mirror int

// The ways to mirror.
const (
	NoMirror Mirror = iota
	Horizontal
	Vertical
)

// DefaultThreshold is the middle of the brightness scale.
const DefaultThreshold = 128

// Options says how frames reach the glass.
type Options struct {
	Width, Height int // of the glass
	Rotate        int // degrees clockwise: 0, 90, 180 or 270
	Mirror        Mirror
	Invert        bool // bright pixels switch dots on
	Gray          bool // the glass has four grays
	Dither        Dither
	Threshold     int             // 1 to 255: the brightness that gets half of the dots; 0 is the default
	Crop          image.Rectangle // the part of the frame to use; empty is all of it
	Scale         bool            // fit that part to the glass, instead of showing its top left corner
	Cell          image.Point     // of a character, if the frames can be a console in colour; for Auto
}

// View returns the size of the picture as its viewer sees it, which is the size
// of a framebuffer that fits the glass exactly.
func (o Options) View() image.Point {
	if o.Rotate%180 != 0 {
		return image.Pt(o.Height, o.Width)
	}
	return image.Pt(o.Width, o.Height)
}
