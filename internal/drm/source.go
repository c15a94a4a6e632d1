package drm

import (
	"context"
	"errors"
	"fmt"
	"image"

	"raiofb/fbdev"
	"raiofb/internal/gud"
)

// ErrOtherSize means that the server was started for a config with another size.
var ErrOtherSize = errors.New("it has another size")

// Source reads a server's frames, with the same methods as the sources of fbdev. A frame is
// the server's own memory: rows that change while it is in use are reported again.
type Source struct {
	path       string
	size       image.Point
	brightness int

	conn *connection // nil after an error
	// A goroutine waits for each event, so that a context can end Next.
	requests  chan struct{}
	results   chan result
	requested bool
}

type result struct {
	event
	err error
}

// Open connects to the server at path, whose frames must have that size.
func Open(path string, size image.Point) (*Source, error) {
	s := &Source{path: path, size: size, brightness: gud.NotSet}
	if err := s.connect(); err != nil {
		return nil, readError(err)
	}
	return s, nil
}

func readError(err error) error { return fmt.Errorf("the DRM screen cannot be read: %w", err) }

func (s *Source) connect() error {
	conn, err := connect(s.path)
	if err != nil {
		return err
	}
	if conn.Size != s.size {
		err := fmt.Errorf("%w, %dx%d and not %dx%d", ErrOtherSize, conn.Size.X, conn.Size.Y, s.size.X, s.size.Y)
		return errors.Join(err, conn.close())
	}
	s.conn = conn
	s.requests = make(chan struct{}, 1)
	s.results = make(chan result, 1)
	s.requested = false
	go func(requests <-chan struct{}, results chan<- result) {
		for range requests {
			e, err := conn.next()
			results <- result{e, err}
		}
	}(s.requests, s.results)
	return nil
}

// Next returns the whole picture at once, and from then on waits until it has been
// drawn in, blanked, unblanked or dimmed. After an error it connects anew.
func (s *Source) Next(ctx context.Context) (fbdev.Frame, error) {
	if s.conn == nil {
		if err := s.connect(); err != nil {
			return fbdev.Frame{}, readError(err)
		}
	}
	if !s.requested {
		s.requested = true
		s.requests <- struct{}{}
	}
	var r result
	select {
	case <-ctx.Done():
		return fbdev.Frame{}, ctx.Err()
	case r = <-s.results:
	}
	s.requested = false
	if r.err != nil {
		return fbdev.Frame{}, errors.Join(readError(r.err), s.Close())
	}
	s.brightness = r.brightness
	return fbdev.Frame{
		Pix: s.conn.pix, Stride: s.size.X * pixelSize, Width: s.size.X, Height: s.size.Y, Format: fbdev.XRGB8888(),
		Top: r.top, Bottom: r.bottom, Blank: r.blank,
	}, nil
}

// Brightness returns the backlight's level in sysfs, in percent, as of the last frame. set
// is false if no level had been set.
func (s *Source) Brightness() (percent int, set bool) { return s.brightness, s.brightness >= 0 }

// Close leaves the screen and its programs as they are.
func (s *Source) Close() error {
	conn := s.conn
	if conn == nil {
		return nil
	}
	s.conn = nil
	close(s.requests)
	return conn.close()
}
