package daemon

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	"raiofb/chips"
	"raiofb/internal/picture"
)

// lastUpdateTimeout is how long an update may go on after a stop, so that the glass
// is not left with half of a frame.
const lastUpdateTimeout = 3 * time.Second

// due reports whether the time at has come. The zero time is never due.
func due(at, now time.Time) bool { return !at.IsZero() && !now.Before(at) }

// earliest returns the first of the times that are not zero, or zero.
func earliest(times ...time.Time) (first time.Time) {
	for _, t := range times {
		if first.IsZero() || !t.IsZero() && t.Before(first) {
			first = t
		}
	}
	return first
}

// fatalError is an error that no init of the panel can cure.
type fatalError struct{ error }

func (f fatalError) Unwrap() error { return f.error }

// run serves until ctx ends or the source has no more frames, and then returns nil.
func (s *session) run(ctx context.Context, requests <-chan request) error {
	s.stopping = ctx.Done()
	s.sleep.lastUse = time.Now()
	if s.opts.Alive != nil {
		s.timers.alive = time.Now()
	}
	err := s.runPending()
	if err == nil {
		s.fetcher = startFetcher(s.frames.source)
		err = s.serve(ctx, requests)
		s.fetcher.stop()
	}
	stopped := ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, errStopped))
	if stopped || errors.Is(err, io.EOF) {
		err = nil
	}
	if s.panel != nil {
		err = errors.Join(err, s.panel.Idle())
	}
	return errors.Join(err, s.devices.release())
}

func (s *session) serve(ctx context.Context, requests <-chan request) (err error) {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for err == nil {
		if at := s.nextDue(); at.IsZero() {
			timer.Stop()
		} else {
			timer.Reset(time.Until(at))
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-timer.C:
			err = s.runPending()
		case _, open := <-s.input.interrupts:
			s.handleInterrupt(open)
			err = s.runPending()
		case r := <-requests:
			err = s.handleRequest(r)
		case result := <-s.fetcher.results:
			err = s.showFrame(result)
		}
	}
	return err
}

func (s *session) showFrame(result fetchResult) error {
	wait, err := s.receiveFrame(result)
	if err != nil {
		return err
	}
	if err := s.runPending(); err != nil {
		return err
	}
	s.fetcher.fetchAfter(wait)
	return nil
}

// runPending does all the work that is due, leaves the bus idle, and calls the Shown and Ready
// callbacks where they apply.
func (s *session) runPending() error {
	s.heartbeat(time.Now())
	if err := s.advance(); err != nil {
		if err := s.fail(err); err != nil {
			return err
		}
	}
	if err := errors.Join(s.panel.Idle(), s.saveSnapshot()); err != nil {
		return err
	}
	s.logFirstWarning()
	if err := s.countFrame(); err != nil {
		return err
	}
	if !s.ready {
		s.ready = true
		s.log.Info("ready", "chip", s.cfg.Panel.Chip.Name, "framebuffer", s.frames.path, "pins", s.panel.Access)
		if s.opts.Ready != nil {
			s.opts.Ready()
		}
	}
	return nil
}

// countFrame counts the newest frame once it is on the glass.
func (s *session) countFrame() error {
	if !s.pending.frame || s.pending.draw || !s.state.initialised() {
		return nil
	}
	s.pending.frame = false
	s.framesShown++
	if s.opts.Shown == nil {
		return nil
	}
	return s.opts.Shown(s.framesShown)
}

// saveSnapshot keeps an emulator's snapshot file up to date.
func (s *session) saveSnapshot() error {
	if !s.pending.snapshot || s.cfg.Bus.Snapshot == "" {
		return nil
	}
	s.pending.snapshot = false
	return picture.Save(s.cfg.Bus.Snapshot, s.panel.Emulator.Glass())
}

// logFirstWarning logs the driver's first warning only. The status reports the current one.
func (s *session) logFirstWarning() {
	if err := s.panel.Warning(); err != nil && !s.warned {
		s.warned = true
		s.log.Warn(err.Error())
	}
}

// currentPicture returns the picture that belongs on the glass.
func (s *session) currentPicture() *chips.Bitmap {
	if l := s.borrower(); l != nil && l.picture != nil {
		return l.picture
	}
	if p := s.settings.shown; p != nil && !p.mixed() {
		return p.dots
	}
	return cmp.Or(s.frames.start, s.frames.picture)
}

// runUrgent does the work that cannot wait for the end of a long update: it handles INT and a
// stop, sends the heartbeat, and reads the keys and the touch panel. Drivers call it during an
// update, as their pause function.
func (s *session) runUrgent() error {
	select {
	case _, open := <-s.input.interrupts:
		s.handleInterrupt(open)
	case <-s.stopping:
		s.stopping = nil
		s.stopDeadline = time.Now().Add(lastUpdateTimeout)
	default:
	}
	now := time.Now()
	s.heartbeat(now)
	switch {
	case due(s.stopDeadline, now):
		return fatalError{errStopped}
	case due(s.timers.poll, now):
		return s.poll()
	}
	return nil
}

func (s *session) heartbeat(now time.Time) {
	if due(s.timers.alive, now) {
		s.timers.alive = now.Add(s.opts.AliveEvery)
		s.opts.Alive()
	}
}
