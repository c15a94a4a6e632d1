package daemon

import (
	"context"
	"encoding/binary"
	"fmt"
	"log/slog"

	"raiofb/chips"
	"raiofb/fbdev"
	"raiofb/internal/config"
	"raiofb/internal/mono"
	"raiofb/internal/panel"
)

// Play sends every frame of a source to a panel that has been initialised, by the
// daemon's own path but with no background repair. Any failure ends it. It calls
// shown once frame n, counted from 1, is on the glass.
func Play(ctx context.Context, p *panel.Panel, picture mono.Options, source Source, shown func(n int) error) error {
	s := newSession(&config.Config{}, &Options{Log: slog.New(slog.DiscardHandler), Shown: shown})
	s.strict = true
	s.frames = &frames{source: source, converter: mono.New(picture)}
	s.panel = &openedPanel{Panel: p}
	s.state = lit
	return s.run(ctx, nil)
}

// Playback is a Source that draws bitmaps as an app would, one for each frame.
type Playback struct {
	next  func() (*chips.Bitmap, error)
	frame fbdev.Frame
	count int
}

// NewPlayback returns a source of the given size. next gives each picture, and
// then io.EOF.
func NewPlayback(width, height int, next func() (*chips.Bitmap, error)) *Playback {
	return &Playback{next: next, frame: fbdev.Frame{
		Pix: make([]byte, 4*width*height), Stride: 4 * width, Width: width, Height: height,
		Format: fbdev.XRGB8888(), Bottom: height,
	}}
}

// Next implements Source.
func (p *Playback) Next(context.Context) (fbdev.Frame, error) {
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
