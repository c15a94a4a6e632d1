// Package raiofb lets a program draw on a RAiO LCD panel that a config file describes.
//
// It needs no framebuffer, kernel module or service. A program that wants keys and
// touch should use the service and its evdev devices. One that wants the chip's own
// functions can use the drivers of package [raiofb/chips].
package raiofb

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"sync/atomic"
	"time"

	"raiofb/internal/borrow"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/mono"
	"raiofb/internal/picture"
)

// openTimeout bounds the wait for the chip's first init.
const openTimeout = 30 * time.Second

// Screen is an open panel. Its methods may be called from several goroutines.
type Screen struct {
	loan    control.Loan
	options mono.Options
	closed  atomic.Bool
}

// Open opens the panel of a config file, whose format docs/config.md gives.
//
// If a daemon runs that panel, the Screen borrows it, and other programs get neither
// the glass nor its input until Close. Otherwise it drives the pins itself.
func Open(configPath string) (*Screen, error) {
	cfg, err := config.Load(configPath)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), openTimeout)
	defer cancel()
	loan, err := borrow.Take(ctx, cfg)
	if err != nil {
		return nil, fmt.Errorf("open the panel of %s: %w", configPath, err)
	}
	return &Screen{loan: loan, options: cfg.Picture}, nil
}

// Bounds returns the panel's size in pixels, after the config's rotation.
func (s *Screen) Bounds() image.Rectangle { return image.Rectangle{Max: s.options.View()} }

// Draw replaces the picture. The image goes in the middle, and is shrunk if it is too
// large. Its colours become dots as the config's [picture] table says.
//
// Draw does not keep img, and may return before the last dot is sent. Only the dots
// that have changed are sent.
func (s *Screen) Draw(img image.Image) error {
	if err := s.draw(img); err != nil {
		return fmt.Errorf("draw an image: %w", err)
	}
	return nil
}

func (s *Screen) draw(img image.Image) error {
	if s.closed.Load() {
		return fs.ErrClosed
	}
	if img == nil {
		return errors.New("it is nil")
	}
	p, err := picture.FromImage(img)
	if err != nil {
		return err
	}
	converted, err := p.Convert(s.options, false, "")
	if err != nil {
		return err
	}
	return s.loan.Show(converted.Dots)
}

// Close gives a borrowed panel back to its daemon. Any other is left as the config's
// on_stop says, which by default is blank. A second Close does nothing.
func (s *Screen) Close() error {
	if s.closed.Swap(true) {
		return nil
	}
	return s.loan.Close()
}
