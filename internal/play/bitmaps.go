package play

import (
	"context"
	"encoding/binary"
	"fmt"

	"raiofb/chips"
	"raiofb/fbdev"
)

// Bitmaps is a Source that draws bitmaps as an app would, one for each frame.
type Bitmaps struct {
	next  func() (*chips.Bitmap, error)
	frame fbdev.Frame
	count int
}

// NewBitmaps returns a source of the given size. next gives each picture, and
// then io.EOF.
func NewBitmaps(width, height int, next func() (*chips.Bitmap, error)) *Bitmaps {
	return &Bitmaps{next: next, frame: fbdev.Frame{
		Pix: make([]byte, 4*width*height), Stride: 4 * width, Width: width, Height: height,
		Format: fbdev.XRGB8888(), Bottom: height,
	}}
}

// Next implements Source.
func (p *Bitmaps) Next(context.Context) (fbdev.Frame, error) {
	b, err := p.next()
	if err != nil {
		return fbdev.Frame{}, err
	}
	p.count++
	f := p.frame
	if b.Width != f.Width || b.Height != f.Height {
		return fbdev.Frame{}, fmt.Errorf("frame %d is %dx%d, but the panel is %dx%d", p.count, b.Width, b.Height, f.Width, f.Height)
	}
	for y := range f.Height {
		row := f.Pix[y*f.Stride:]
		for x := range f.Width {
			binary.LittleEndian.PutUint32(row[4*x:], uint32(3-b.Level(x, y))*0x555555)
		}
	}
	return f, nil
}
