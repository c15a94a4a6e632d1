package main

import (
	"bytes"
	"context"
	"fmt"
	"image"

	"raiofb/chips"
	"raiofb/fbdev"
	"raiofb/internal/mono"
	"raiofb/internal/picture"
)

// frameSource is a play.Source that reads the pictures of a file. It also works out what the
// glass should show for each.
type frameSource struct {
	decoder   *picture.Decoder
	options   mono.Options
	fit       bool
	converter *mono.Converter // separate from the player's, to compute want
	count     int
	want      *chips.Bitmap // the expected dots of the latest frame
}

// Next implements play.Source.
func (f *frameSource) Next(context.Context) (fbdev.Frame, error) {
	p, err := f.decoder.Next()
	if err != nil {
		return fbdev.Frame{}, err
	}
	f.count++
	dots := p.Dots()
	size := p.Size()
	view := f.options.View()
	// PBM holds the dots of one panel, so another size is most likely a mistake.
	if dots != nil && size != view && !f.fit {
		return fbdev.Frame{}, fmt.Errorf("frame %d is %dx%d, but the panel is %dx%d; --fit would scale it", f.count, size.X, size.Y, view.X, view.Y)
	}
	frame := p.Frame(f.options, f.fit)
	if dots != nil && size == view {
		f.want = dots
		return frame, nil
	}
	f.want, err = f.converter.Convert(frame)
	return frame, err
}

// shownBy reports whether a glass shows the latest frame.
func (f *frameSource) shownBy(glass *image.Gray) bool {
	row := make([]byte, f.want.Width)
	for y := range f.want.Height {
		for x := range row {
			row[x] = byte(255 - 85*f.want.Level(x, y))
		}
		if !bytes.Equal(row, glass.Pix[y*glass.Stride:][:len(row)]) {
			return false
		}
	}
	return true
}
