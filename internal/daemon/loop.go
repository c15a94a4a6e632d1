package daemon

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"raiofb/chips"
	"raiofb/fbdev"
)

const (
	// sourceRetry is the rest after a source has failed.
	sourceRetry = time.Second
	// lastUpdatePatience is how long an update may go on after a stop, so that the
	// glass is not left with half of a frame.
	lastUpdatePatience = 3 * time.Second
)

// due reports whether a time, which is zero if nothing is planned, has come.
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

// fatal is an error that no init of the panel can cure.
type fatal struct{ error }

func (f fatal) Unwrap() error { return f.error }

// arrival is the result of one Source.Next.
type arrival struct {
	frame fbdev.Frame
	err   error
}

// run serves until ctx ends or the source runs out, and then returns nil.
func (s *session) run(ctx context.Context, requests <-chan request) error {
	ctx, cancel := context.WithCancel(ctx)
	arrivals, again := make(chan arrival), make(chan time.Duration, 1)
	var fetcher sync.WaitGroup
	fetcher.Go(func() { fetch(ctx, s.source, arrivals, again) })

	s.stopping = ctx.Done()
	err := s.serve(ctx, arrivals, again, requests)
	if errors.Is(err, io.EOF) || ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, errStopped)) {
		err = nil
	}
	cancel()
	fetcher.Wait()
	return errors.Join(err, s.input.release(), s.screen.panel.Idle())
}

// fetch asks for a frame only when the last one has been dealt with. An app that
// draws faster than the bus therefore loses frames, and builds no queue.
func fetch(ctx context.Context, s Source, arrivals chan<- arrival, again <-chan time.Duration) {
	for {
		select {
		case rest := <-again:
			if rest > 0 {
				select {
				case <-time.After(rest):
				case <-ctx.Done():
					return
				}
			}
		case <-ctx.Done():
			return
		}
		frame, err := s.Next(ctx)
		select {
		case arrivals <- arrival{frame, err}:
		case <-ctx.Done():
			return
		}
	}
}

func (s *session) serve(ctx context.Context, arrivals <-chan arrival, again chan<- time.Duration, requests <-chan request) error {
	s.sleep.lastUse = time.Now()
	if s.opts.Alive != nil {
		s.aliveAt = time.Now()
	}
	timer := time.NewTimer(0)
	defer timer.Stop()
	err := s.settle()
	again <- 0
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
			err = s.settle()
		case _, open := <-s.input.interrupts:
			s.interrupted(open)
			err = s.settle()
		case r := <-requests:
			err = s.answer(r)
		case a := <-arrivals:
			var rest time.Duration
			if rest, err = s.arrive(ctx, a); err == nil {
				err = s.settle()
				again <- rest
			}
		}
	}
	return err
}

// nextDue returns when settle next has work without being woken.
func (s *session) nextDue() time.Time {
	switch {
	case !s.screen.up:
		return earliest(s.aliveAt, s.repair.retryAt)
	case s.sleep.asleep():
		return earliest(s.aliveAt, s.input.pollAt)
	}
	return earliest(s.aliveAt, s.input.pollAt, s.input.pulseDeadline, s.idleAt(),
		s.repair.stepAt, s.repair.resetAt, s.screen.relightAt, s.screen.messageEnds, s.shown.endsAt())
}

// arrive takes a frame, and returns how long to leave the source alone.
func (s *session) arrive(ctx context.Context, a arrival) (time.Duration, error) {
	if a.err == nil {
		a.err = s.take(a.frame)
	}
	switch {
	case a.err == nil:
		if s.sourceError != "" {
			s.sourceError = ""
			s.log.Info("frames are back")
		}
		return 0, nil
	case s.strict || ctx.Err() != nil || errors.Is(a.err, io.EOF):
		return 0, a.err
	case a.err.Error() != s.sourceError:
		s.sourceError = a.err.Error()
		s.log.Warn("no frames; the last picture stays", "cause", a.err)
	}
	return sourceRetry, nil
}

func (s *session) take(frame fbdev.Frame) error {
	picture, err := s.converter.Convert(frame)
	if err != nil {
		return err
	}
	s.picture, s.unshown, s.screen.drawDue = picture, true, true
	if frame.Top < frame.Bottom {
		s.start = nil
	}
	s.sleep.frame(s.cfg.Sleep, picture, frame.Blank)
	return nil
}

// settle does all that is due, and leaves the bus idle.
func (s *session) settle() error {
	s.heartbeat(time.Now())
	if err := s.failed(s.work()); err != nil {
		return err
	}
	if err := errors.Join(s.screen.panel.Idle(), s.screen.record()); err != nil {
		return err
	}
	s.noteWarning()
	if s.unshown && s.screen.up && !s.screen.drawDue {
		s.unshown = false
		if s.frames++; s.opts.Shown != nil {
			if err := s.opts.Shown(s.frames); err != nil {
				return err
			}
		}
	}
	if !s.ready {
		s.ready = true
		s.log.Info("ready", "chip", s.cfg.Panel.Chip.Name, "framebuffer", s.path, "pins", s.screen.panel.Access)
		if s.opts.Ready != nil {
			s.opts.Ready()
		}
	}
	return nil
}

// noteWarning logs the driver's first warning. The status has the present one.
func (s *session) noteWarning() {
	if err := s.screen.panel.Warning(); err != nil && !s.warned {
		s.warned = true
		s.log.Warn(err.Error())
	}
}

// work brings the panel to the state that it should be in.
func (s *session) work() error {
	if err := s.revive(); err != nil || !s.screen.up {
		return err
	}
	if err := s.between(); err != nil {
		return err
	}
	now := time.Now()
	if due(s.idleAt(), now) {
		s.sleep.reason = idle
	}
	if s.sleep.asleep() {
		return s.rest()
	}
	if err := s.rouse(); err != nil {
		return err
	}
	if due(s.screen.messageEnds, now) {
		if err := s.setMessage(nil, 0); err != nil {
			return err
		}
	}
	if due(s.shown.endsAt(), now) {
		if err := s.endPicture(); err != nil {
			return err
		}
	}
	if err := s.show(now); err != nil {
		return err
	}
	return s.tend()
}

// wanted returns the picture that belongs on the glass.
func (s *session) wanted() *chips.Bitmap {
	if l := s.borrower(); l != nil && l.picture != nil {
		return l.picture
	}
	if s.shown != nil && !s.shown.mixed() {
		return s.shown.dots
	}
	return cmp.Or(s.start, s.picture)
}

// between does what cannot wait for the end of a long update.
func (s *session) between() error {
	select {
	case _, open := <-s.input.interrupts:
		s.interrupted(open)
	case <-s.stopping:
		s.stopping, s.giveUpAt = nil, time.Now().Add(lastUpdatePatience)
	default:
	}
	now := time.Now()
	s.heartbeat(now)
	switch {
	case due(s.giveUpAt, now):
		return fatal{errStopped}
	case due(s.input.pollAt, now):
		return s.poll()
	}
	return nil
}

func (s *session) heartbeat(now time.Time) {
	if due(s.aliveAt, now) {
		s.aliveAt = now.Add(s.opts.AliveEvery)
		s.opts.Alive()
	}
}
