package daemon

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"time"

	"raiofb/chips"
	"raiofb/fbdev"
	"raiofb/internal/config"
	"raiofb/internal/mono"
	"raiofb/internal/pattern"
)

const (
	// firstFrameTimeout bounds the wait for a source's first frame, which is due at once.
	firstFrameTimeout = 10 * time.Second
	// sourceRetry is the wait after a source has failed.
	sourceRetry = time.Second
)

// frames is an open source, and its newest frame as dots.
type frames struct {
	source    Source
	closer    io.Closer // nil if the source comes from Options.OpenSource
	closed    bool
	path      string      // the device or file that apps draw in
	size      image.Point // of the first frame
	converter *mono.Converter

	picture      *chips.Bitmap
	start        *chips.Bitmap // the start picture, shown until something is drawn, or nil
	startCleared bool          // start has been cleared for the chip's text or effects
	drawn        bool          // something has been drawn since the source was opened
	blank        bool          // the framebuffer is blanked
	brightness   int           // the level that a program has asked for, or noBrightness
	errText      string        // the source's last error, or empty while frames come
}

// openFrames opens cfg's source, and takes the first frame.
func openFrames(cfg *config.Config, opts *Options) (*frames, error) {
	f := &frames{}
	if opts.OpenSource != nil {
		f.source = opts.OpenSource()
	} else {
		source, path, err := openSource(cfg, opts.Log)
		if err != nil {
			return nil, err
		}
		f = &frames{source: source, closer: source, path: path}
	}
	f.converter = mono.New(pictureOptions(cfg, f.source))
	ctx, cancel := context.WithTimeout(context.Background(), firstFrameTimeout)
	defer cancel()
	first, err := f.source.Next(ctx)
	if err == nil {
		err = f.convert(first)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("take the first frame: %w", err), f.close())
	}
	f.drawn = false
	f.size = image.Pt(first.Width, first.Height)
	if cfg.StartPicture && f.path != "" && undrawn(f.source, first) {
		f.start = pattern.Start(cfg.Picture, cfg.Panel.Chip.Name, f.path)
	}
	return f, nil
}

func (f *frames) convert(frame fbdev.Frame) error {
	picture, err := f.converter.Convert(frame)
	if err != nil {
		return err
	}
	f.picture = picture
	f.blank = frame.Blank
	f.brightness = brightness(f.source)
	if frame.Top < frame.Bottom {
		f.start = nil
		f.drawn = true
	}
	return nil
}

func (f *frames) close() error {
	if f == nil || f.closed {
		return nil
	}
	f.closed = true
	if f.closer == nil {
		return nil
	}
	return f.closer.Close()
}

// receiveFrame converts a fetched frame, or logs the source's error. It returns how long to
// wait before the next fetch.
func (s *session) receiveFrame(result fetchResult) (time.Duration, error) {
	f := s.frames
	err := result.err
	if err == nil {
		err = f.convert(result.frame)
	}
	switch {
	case err == nil:
		if f.errText != "" {
			s.log.Info("frames are back")
		}
		f.errText = ""
		if !overdrawn(f.source) {
			s.newPicture()
		}
		return 0, nil
	case errors.Is(err, io.EOF):
		return 0, err
	case err.Error() != f.errText:
		f.errText = err.Error()
		s.log.Warn("no frames; the last picture stays", "cause", err)
	}
	return sourceRetry, nil
}

func (s *session) newPicture() {
	s.pending.frame = true
	s.pending.draw = true
	s.sleep.followFrame(s.cfg.Sleep, s.frames.picture, s.frames.blank)
	s.followBrightness()
}

// draw sends the picture, if that is due.
func (s *session) draw() error {
	if !s.pending.draw {
		return nil
	}
	s.pending.draw = false
	s.pending.snapshot = true
	return s.meter.draw(s.panel.Device, s.currentPicture(), s.pause)
}

// clearStartPicture clears the start picture, so that a program that uses only the chip's text
// and effects has an empty background.
func (s *session) clearStartPicture() {
	if start := s.frames.start; start != nil {
		s.frames.startCleared = true
		clear(start.Pix)
		clear(start.Fine)
		s.pending.draw = true
	}
}
