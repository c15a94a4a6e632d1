package daemon

import (
	"context"
	"errors"
	"fmt"
	"image"
	"runtime/debug"

	"raiofb/chips"
	"raiofb/internal/control"
	"raiofb/internal/host"
	"raiofb/internal/textfile"
)

var errStopped = errors.New("the daemon has stopped")

// request is work for the goroutine that owns the bus.
type request struct {
	do   func(*session) error
	done chan error
}

// call runs do in the goroutine that owns the bus, and waits until the panel is up to date. If
// ctx ends first, do may still be running.
func (d *Daemon) call(ctx context.Context, do func(*session) error) error {
	r := request{do, make(chan error, 1)}
	requests := d.requests
	for {
		select {
		case requests <- r:
			requests = nil
		case err := <-r.done:
			return err
		case <-d.stopped:
			return errStopped
		case <-ctx.Done():
			return fmt.Errorf("wait for the panel: %w", ctx.Err())
		}
	}
}

// busError marks an error of the panel, as against a request that was refused.
type busError struct{ error }

func (e busError) Unwrap() error { return e.error }

func (s *session) handleRequest(r request) error {
	result := r.do(s)
	var err error
	if errors.As(result, new(busError)) || errors.As(result, new(fatalError)) {
		err = s.fail(result)
	}
	if err == nil {
		err = s.runPending()
	}
	r.done <- errors.Join(result, err)
	return err
}

// Do implements control.Handler.
func (d *Daemon) Do(ctx context.Context, r control.Request) (control.Reply, error) {
	if r.Op == control.OpReload {
		return control.Reply{}, d.Reload(ctx)
	}
	if r.Op == control.OpPicture {
		// Without this, a series of pictures would leave megabytes of garbage resident.
		defer debug.FreeOSMemory()
	}
	var reply control.Reply
	err := d.call(ctx, func(s *session) error {
		if err := s.checkAllowedInTrial(r.Op); err != nil {
			return err
		}
		switch r.Op {
		case control.OpStatus:
			reply.Status = s.status(d.viewer.Load())
		case control.OpSnapshot:
			reply.Picture = s.snapshot()
		case control.OpConversion:
			reply.Conversion = new(s.cfg.Picture)
		case control.OpSleep:
			s.sleep.reason = sleepAsked
		case control.OpWake:
			s.sleep.wake()
		case control.OpReset:
			return s.resetOnRequest()
		default:
			return s.applyRequest(r, &reply)
		}
		return nil
	})
	if err != nil {
		return control.Reply{}, err
	}
	if reply.Status != nil {
		reply.Status.Console = host.ConsoleOf(reply.Status.Name)
	}
	return reply, nil
}

// resetOnRequest resets the chip. It also wakes the panel, so that the user sees the result.
func (s *session) resetOnRequest() error {
	s.sleep.wake()
	if err := s.reset(); err != nil {
		return busError{err}
	}
	return nil
}

// applyRequest carries out a request that needs the chip, and wakes the panel for it. A
// refused request leaves a sleeping panel asleep, unless it got as far as a register access.
func (s *session) applyRequest(r control.Request, reply *control.Reply) error {
	apply, err := s.prepare(r, reply)
	if err != nil {
		return err
	}
	if !s.state.initialised() {
		return fmt.Errorf("the panel is not answering: %w", s.repair.failure)
	}
	err = s.wakeAndUpdateLayers()
	if err == nil {
		err = apply()
	}
	if errors.Is(err, chips.ErrRefused) {
		return err
	} else if err != nil {
		return busError{err}
	}
	reply.Warning = orientationWarning(s.cfg, r)
	s.pending.snapshot = true
	s.sleep.wake()
	return nil
}

// prepare validates a request as far as is possible without the chip, and returns the function
// that carries it out.
func (s *session) prepare(r control.Request, reply *control.Reply) (apply func() error, err error) {
	set := &s.settings
	chip := s.cfg.Panel.Chip.Name
	indicator, canIndicate := s.panel.Display.(chips.Indicator)
	switch r.Op {
	case control.OpContrast:
		return s.prepareLevel(r, s.cfg.Contrast.Present, &set.contrast, &s.pending.contrast)
	case control.OpBacklight:
		return s.prepareLevel(r, s.cfg.Backlight.Present, &set.backlight, &s.pending.backlight)
	case control.OpIcon:
		if !canIndicate {
			return nil, fmt.Errorf("the %s has no icon row", chip)
		}
		return func() error { return switchOne(&set.icons, r, indicator.SetIcon) }, nil
	case control.OpPin:
		if !canIndicate {
			return nil, fmt.Errorf("the %s has no output pins", chip)
		}
		return func() error { return switchOne(&set.pins, r, indicator.SetPin) }, nil
	case control.OpPicture:
		return s.preparePicture(r)
	case control.OpMessage:
		if r.Message == nil {
			return s.clear, nil
		}
		if r.For < 0 {
			return nil, errors.New("a message cannot stay for a negative time")
		}
		return func() error { return s.setMessage(r.Message, r.For) }, nil
	case control.OpRegister:
		return s.prepareRegister(r, reply)
	case control.OpEffects:
		return func() error { return s.setEffects(r.Effects) }, nil
	}
	return nil, fmt.Errorf("unknown op %q", textfile.Excerpt(r.Op))
}

func (s *session) prepareLevel(r control.Request, present bool, level *int, toSend *bool) (func() error, error) {
	if err := s.checkLevel(r.Op, r.Level, present); err != nil {
		return nil, err
	}
	return func() error {
		*level = r.Level
		*toSend = true
		return nil
	}, nil
}

// checkLevel refuses a level that the panel cannot have. The op says whether the level is the
// contrast or the backlight.
func (s *session) checkLevel(op string, percent int, present bool) error {
	if !present {
		return fmt.Errorf("this panel has no way to set its %s; if the module has one, describe it in [%[1]s] in %s", op, s.cfg.Path)
	}
	if percent < 0 || percent > 100 {
		return fmt.Errorf("the %s is 0 to 100, not %d", op, percent)
	}
	if op == control.OpContrast {
		if err := s.cfg.CheckContrast(percent); err != nil {
			return fmt.Errorf("a contrast of %d is refused: %w", percent, err)
		}
	}
	return nil
}

// switchOne sets an icon or a pin, and keeps the ordered list of those that are on.
func switchOne(on *[]int, r control.Request, set func(int, bool) error) error {
	if err := set(r.Index, r.On); err != nil {
		return err
	}
	setListed(on, r.Index, r.On)
	return nil
}

// snapshot returns an emulator's glass. For a real panel it returns the picture that was sent,
// which lacks the chip's text and effects.
func (s *session) snapshot() *chips.Bitmap {
	if module := s.panel.Emulator; module != nil {
		return s.toBitmap(module.Glass())
	}
	return s.toBitmap(s.sentPicture())
}

// checkSize refuses a client's picture that is not for this glass.
func (s *session) checkSize(b *chips.Bitmap) error {
	if p := s.cfg.Panel; b.Width != p.Width || b.Height != p.Height {
		return fmt.Errorf("the picture is %dx%d, but the glass is %dx%d", b.Width, b.Height, p.Width, p.Height)
	}
	return nil
}

// toBitmap copies a picture of the glass's size into a bitmap of the panel's depth.
func (s *session) toBitmap(img image.Image) *chips.Bitmap {
	p := s.cfg.Panel
	b := chips.NewBitmap(p.Width, p.Height)
	if p.Gray {
		b = chips.NewGrayBitmap(p.Width, p.Height)
	}
	for y := range b.Height {
		for x := range b.Width {
			shade, _, _, _ := img.At(x, y).RGBA()
			b.SetLevel(x, y, 3-int(shade>>14))
		}
	}
	return b
}
